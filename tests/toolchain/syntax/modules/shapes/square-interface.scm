(import (scheme base) (shapes times))
(export area)
