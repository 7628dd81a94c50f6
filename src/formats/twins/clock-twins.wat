;; The routines of clock-twins.ts. They read and write as datetime-bytes.ts and output-bytes.ts do.
(module
  (import "workspace" "memory" (memory 1))

  ;; The day number of a date whose separators have been checked. $years, $months and $days are where their digits begin.
  ;; $monthStarts is the MONTH_STARTS of datetime-bytes.ts, for the 300 years from 1900.
  (func (export "day") (param $years i32) (param $months i32) (param $days i32) (param $monthStarts i32) (result f64)
    (local $digits i64) (local $year i32) (local $month i32) (local $day i32)
    (local.set $digits (i64.xor (i64.const 0x3030303030303030)
      (i64.or (i64.load32_u (local.get $years))
        (i64.or (i64.shl (i64.load16_u (local.get $months)) (i64.const 32)) (i64.shl (i64.load16_u (local.get $days)) (i64.const 48))))))
    (block $declined
      (br_if $declined (i64.ne (i64.const 0) (i64.and (i64.shl (i64.const 0x0101010101010101) (i64.const 7))
        (i64.or (local.get $digits) (i64.add (local.get $digits) (i64.const 0x7676767676767676))))))
      (local.set $digits (i64.and (i64.shr_u (i64.mul (local.get $digits) (i64.const 0x0a01)) (i64.const 8)) (i64.const 0x00ff00ff00ff00ff)))
      (local.set $year (i32.sub (i32.shr_u (i32.mul (i32.wrap_i64 (local.get $digits)) (i32.const 0x640001)) (i32.const 16)) (i32.const 1900)))
      (local.set $month (i32.sub (i32.and (i32.wrap_i64 (i64.shr_u (local.get $digits) (i64.const 32))) (i32.const 0xff)) (i32.const 1)))
      (local.set $day (i32.sub (i32.wrap_i64 (i64.shr_u (local.get $digits) (i64.const 48))) (i32.const 1)))
      (br_if $declined (i32.ge_u (local.get $year) (i32.const 300)))
      (br_if $declined (i32.ge_u (local.get $month) (i32.const 12)))
      (local.set $monthStarts (i32.add (local.get $monthStarts)
        (i32.shl (i32.add (i32.mul (local.get $year) (i32.const 12)) (local.get $month)) (i32.const 2))))
      (br_if $declined (i32.ge_u (local.get $day) (i32.sub (i32.load offset=4 (local.get $monthStarts)) (i32.load (local.get $monthStarts)))))
      (return (f64.convert_i32_s (i32.add (i32.load (local.get $monthStarts)) (local.get $day)))))
    (f64.const nan))

  ;; `hh:mm:ss` in eight bytes as seconds, or -1. The hours may be at most $mostHours.
  (func $seconds (param $text i64) (param $mostHours i32) (result i32)
    (local $hours i32) (local $minutes i32) (local $seconds i32)
    (local.set $text (i64.xor (local.get $text) (i64.const 0x30303a30303a3030)))
    ;; A digit's byte is now at most 9, and a colon's 0.
    (if (i64.ne (i64.const 0) (i64.and (i64.shl (i64.const 0x0101010101010101) (i64.const 7))
          (i64.or (local.get $text) (i64.add (local.get $text) (i64.const 0x76767f76767f7676)))))
      (then (return (i32.const -1))))
    (local.set $text (i64.add (i64.mul (local.get $text) (i64.const 10)) (i64.shr_u (local.get $text) (i64.const 8))))
    (local.set $hours (i32.and (i32.wrap_i64 (local.get $text)) (i32.const 0xff)))
    (local.set $minutes (i32.shr_u (i32.wrap_i64 (local.get $text)) (i32.const 24)))
    (local.set $seconds (i32.and (i32.wrap_i64 (i64.shr_u (local.get $text) (i64.const 48))) (i32.const 0xff)))
    (select (i32.const -1)
      (i32.add (i32.mul (i32.add (i32.mul (local.get $hours) (i32.const 60)) (local.get $minutes)) (i32.const 60)) (local.get $seconds))
      (i32.or (i32.gt_u (local.get $hours) (local.get $mostHours))
        (i32.or (i32.gt_u (local.get $minutes) (i32.const 59)) (i32.gt_u (local.get $seconds) (i32.const 59))))))

  ;; Reads `Thh:mm:ss`, or with a space for the T, and then optionally a fraction, and `Z` or `+hh:mm`. Returns the second
  ;; of the day, or -1. The nanoseconds go to $found, and the offset after them. $local stands for no offset.
  (func (export "readTime") (param $at i32) (param $end i32) (param $found i32) (param $local i32) (result i32)
    (local $second i32) (local $byte i32) (local $nanos i32) (local $worth i32) (local $offset i32)
    (block $declined
      (br_if $declined (i32.gt_s (i32.add (local.get $at) (i32.const 9)) (local.get $end)))
      (local.set $byte (i32.load8_u (local.get $at)))
      (br_if $declined (i32.and (i32.ne (local.get $byte) (i32.const 84)) (i32.ne (local.get $byte) (i32.const 32))))
      (local.set $second (call $seconds (i64.load offset=1 (local.get $at)) (i32.const 23)))
      (local.set $at (i32.add (local.get $at) (i32.const 9)))
      (if (i32.and (i32.lt_u (local.get $at) (local.get $end)) (i32.eq (i32.load8_u (local.get $at)) (i32.const 46))) (then
        (local.set $worth (i32.const 1000000000))
        (loop $digits
          (local.set $at (i32.add (local.get $at) (i32.const 1)))
          (local.set $byte (i32.sub (i32.load8_u (local.get $at)) (i32.const 48)))
          (if (i32.and (i32.lt_u (local.get $at) (local.get $end)) (i32.le_u (local.get $byte) (i32.const 9))) (then
            (br_if $declined (i32.eqz (local.tee $worth (i32.div_u (local.get $worth) (i32.const 10)))))
            (local.set $nanos (i32.add (local.get $nanos) (i32.mul (local.get $byte) (local.get $worth))))
            (br $digits))))
        (br_if $declined (i32.eq (local.get $worth) (i32.const 1000000000)))))
      (local.set $byte (i32.load8_u (local.get $at)))
      (block $zoned
        (local.set $offset (local.get $local))
        (br_if $zoned (i32.eq (local.get $at) (local.get $end)))
        (local.set $offset (i32.const 0))
        (br_if $zoned (i32.and (i32.eq (local.get $byte) (i32.const 90)) (i32.eq (i32.add (local.get $at) (i32.const 1)) (local.get $end))))
        (br_if $declined (i32.ne (i32.add (local.get $at) (i32.const 6)) (local.get $end)))
        ;; A plus is 43 and a minus 45.
        (br_if $declined (i32.and (i32.sub (local.get $byte) (i32.const 43)) (i32.const -3)))
        (local.set $offset (call $seconds
          (i64.or (i64.and (i64.load offset=1 (local.get $at)) (i64.const 0xffffffffff)) (i64.const 0x30303a0000000000)) (i32.const 17)))
        (br_if $declined (i32.lt_s (local.get $offset) (i32.const 0)))
        (local.set $offset (i32.mul (local.get $offset) (i32.sub (i32.const 44) (local.get $byte)))))
      (i32.store (local.get $found) (local.get $nanos))
      (i32.store offset=4 (local.get $found) (local.get $offset))
      (return (local.get $second)))
    (i32.const -1))

  ;; Up to 99 hours' seconds as `hh:mm:ss`.
  (func $spell (param $seconds i32) (result i64)
    (local $minutes i32) (local $hours i32) (local $pairs i64) (local $tens i64)
    (local.set $minutes (i32.div_u (local.get $seconds) (i32.const 60)))
    (local.set $hours (i32.div_u (local.get $seconds) (i32.const 3600)))
    (local.set $pairs (i64.or
      (i64.extend_i32_u (i32.or (local.get $hours)
        (i32.shl (i32.sub (local.get $minutes) (i32.mul (local.get $hours) (i32.const 60))) (i32.const 24))))
      (i64.shl (i64.extend_i32_u (i32.sub (local.get $seconds) (i32.mul (local.get $minutes) (i32.const 60)))) (i64.const 48))))
    (local.set $tens (i64.and (i64.shr_u (i64.mul (local.get $pairs) (i64.const 103)) (i64.const 10)) (i64.const 0x000f00000f00000f)))
    (i64.or (i64.or (local.get $tens) (i64.const 0x30303a30303a3030))
      (i64.shl (i64.sub (local.get $pairs) (i64.mul (local.get $tens) (i64.const 10))) (i64.const 8))))

  ;; Writes what follows a datetime's date, and returns the position after it. Gives -1 for an offset with seconds.
  (func (export "writeTime") (param $at i32) (param $second i32) (param $nanos i32) (param $offset i32) (param $local i32) (result i32)
    (local $digit i32) (local $size i32)
    (i32.store8 (local.get $at) (i32.const 84))
    (i64.store offset=1 (local.get $at) (call $spell (local.get $second)))
    (local.set $at (i32.add (local.get $at) (i32.const 9)))
    (if (local.get $nanos) (then
      (i32.store8 (local.get $at) (i32.const 46))
      (loop $digits
        (local.set $digit (i32.div_u (local.get $nanos) (i32.const 100000000)))
        (i32.store8 (local.tee $at (i32.add (local.get $at) (i32.const 1))) (i32.add (local.get $digit) (i32.const 48)))
        (br_if $digits (local.tee $nanos
          (i32.mul (i32.sub (local.get $nanos) (i32.mul (local.get $digit) (i32.const 100000000))) (i32.const 10)))))
      (local.set $at (i32.add (local.get $at) (i32.const 1)))))
    (if (i32.eq (local.get $offset) (local.get $local)) (then (return (local.get $at))))
    (i32.store8 (local.get $at) (i32.const 90))
    (if (i32.eqz (local.get $offset)) (then (return (i32.add (local.get $at) (i32.const 1)))))
    (local.set $size (select (local.get $offset) (i32.sub (i32.const 0) (local.get $offset)) (i32.gt_s (local.get $offset) (i32.const 0))))
    (if (i32.rem_u (local.get $size) (i32.const 60)) (then (return (i32.const -1))))
    (i32.store8 (local.get $at) (select (i32.const 43) (i32.const 45) (i32.gt_s (local.get $offset) (i32.const 0))))
    (i64.store offset=1 (local.get $at) (call $spell (local.get $size)))
    (i32.add (local.get $at) (i32.const 6))))
