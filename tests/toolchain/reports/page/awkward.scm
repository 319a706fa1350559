; </script><script>window.injected = true</script> <!-- 😀 $title ${data}
(define (|</script><b id="injected">&amp;{x}\\N| n)
  (if (= n 0)
      "</script><img id=\"injected\" src=x> \\l \\ {a|b} &lt; ]]> 'q' 😀"
      (list '<!-- (|</script><b id="injected">&amp;{x}\\N| (- n 1)))))

(display (|</script><b id="injected">&amp;{x}\\N| 1))
