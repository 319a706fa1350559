(for-each write-line
          (list .5 -.5 100. 1e21 1e20 123456789012345678901234. 1.5e-7 1e-3 .000123 (/ 1. 3) (+ .1 .2) 3/2 -6/4
                -0. (/ 1 0.) (/ -1 0.) 1e308 1e-300 #xff #b101 #e1.5 #i1/4))
(write-line (list (number->string 255 16) (number->string -10 2) (number->string 1/3 3) (number->string 1.5)))
(write-line (map string->number '("42" "-1/2" "1e2" ".5" "#x10" "abc" "" "1_000" " 1" "inf" "nan" "+" "1.2.3")))
(write-line (string->number "ff" 16))

(define huge (number->string (expt 7 12000)))
(write-line (list (string-length huge) (string-head huge 20) (= (string->number huge) (expt 7 12000))))
