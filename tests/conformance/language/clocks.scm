(write-line (list (exact-integer? (get-universal-time)) (< (abs (- (get-universal-time) (current-second) 2208988800)) 60)))
(write-line (list (inexact? (system-clock)) (exact-integer? (process-time-clock))))
(write-line (list (internal-time/ticks->seconds 1500) (internal-time/seconds->ticks 1.5)))
