;; Resolves the escapes of JSON text, and takes the white space out of JSON, for the scanner and for translated code.
(module
  (import "workspace" "memory" (memory 1))

  ;; The number that four hexadecimal digits spell. A letter has bit 6 set, and its low bits are 9 less than its value.
  (func $hex (param $at i32) (result i32)
    (local $digits i32)
    (local.set $digits (i32.load (local.get $at)))
    (local.set $digits
      (i32.add (i32.and (local.get $digits) (i32.const 0x0f0f0f0f))
               (i32.mul (i32.and (i32.shr_u (local.get $digits) (i32.const 6)) (i32.const 0x01010101)) (i32.const 9))))
    (local.set $digits
      (i32.and (i32.or (i32.shl (local.get $digits) (i32.const 4)) (i32.shr_u (local.get $digits) (i32.const 8))) (i32.const 0x00ff00ff)))
    (i32.and (i32.or (i32.shl (local.get $digits) (i32.const 8)) (i32.shr_u (local.get $digits) (i32.const 16))) (i32.const 0xffff)))

  ;; Writes the UTF-8 of a valid text, which is never longer, at $to, and up to 16 bytes more. Returns where it ends, or -1
  ;; where a surrogate lacks its partner.
  (func (export "unescape") (param $at i32) (param $end i32) (param $to i32) (result i32)
    (local $bytes v128) (local $plain i32) (local $code i32) (local $low i32) (local $more i32)
    (block $refuse
      (loop $next
        (v128.store (local.get $to) (local.tee $bytes (v128.load (local.get $at))))
        (local.set $plain
          (i32.ctz (i32.or (i8x16.bitmask (i8x16.eq (local.get $bytes) (i8x16.splat (i32.const 92)))) (i32.const 0x10000))))
        (if (i32.ge_u (i32.add (local.get $at) (local.get $plain)) (local.get $end))
          (then (return (i32.add (local.get $to) (i32.sub (local.get $end) (local.get $at))))))
        (local.set $at (i32.add (local.get $at) (local.get $plain)))
        (local.set $to (i32.add (local.get $to) (local.get $plain)))
        (br_if $next (i32.eq (local.get $plain) (i32.const 16)))

        (if (i32.ne (local.tee $code (i32.load8_u offset=1 (local.get $at))) (i32.const 117))
          (then
            ;; The letters b, f, n, r and t are 0, 4, 12, 16 and 18 after `b`. The constant has four bits for every second one.
            (if (i32.ge_u (local.get $code) (i32.const 98))
              (then
                (local.set $code
                  (i32.and (i32.const 15)
                    (i32.wrap_i64
                      (i64.shr_u (i64.const 0x9d0a000c08) (i64.extend_i32_u (i32.shl (i32.sub (local.get $code) (i32.const 98)) (i32.const 1)))))))))
            (i32.store8 (local.get $to) (local.get $code))
            (local.set $at (i32.add (local.get $at) (i32.const 2)))
            (local.set $to (i32.add (local.get $to) (i32.const 1)))
            (br $next)))
        (local.set $code (call $hex (i32.add (local.get $at) (i32.const 2))))
        (local.set $at (i32.add (local.get $at) (i32.const 6)))
        (if (i32.eq (i32.and (local.get $code) (i32.const 0xf800)) (i32.const 0xd800))
          (then
            ;; A backslash and a `u` must follow.
            (br_if $refuse (i32.or (i32.ge_u (local.get $code) (i32.const 0xdc00)) (i32.ne (i32.load16_u (local.get $at)) (i32.const 0x755c))))
            (local.set $low (i32.sub (call $hex (i32.add (local.get $at) (i32.const 2))) (i32.const 0xdc00)))
            (br_if $refuse (i32.ge_u (local.get $low) (i32.const 0x400)))
            (local.set $code (i32.add (i32.shl (i32.sub (local.get $code) (i32.const 0xd7c0)) (i32.const 10)) (local.get $low)))
            (local.set $at (i32.add (local.get $at) (i32.const 6)))))
        ;; The first byte says how many more follow, and each of those has six bits.
        (local.set $more
          (i32.add (i32.add (i32.ge_u (local.get $code) (i32.const 0x80)) (i32.ge_u (local.get $code) (i32.const 0x800)))
                   (i32.ge_u (local.get $code) (i32.const 0x10000))))
        (i32.store8 (local.get $to)
          (i32.or (i32.shr_u (i32.const 0xf0e0c000) (i32.shl (local.get $more) (i32.const 3)))
                  (i32.shr_u (local.get $code) (i32.mul (local.get $more) (i32.const 6)))))
        (loop $bytes
          (local.set $to (i32.add (local.get $to) (i32.const 1)))
          (br_if $next (i32.lt_s (local.tee $more (i32.sub (local.get $more) (i32.const 1))) (i32.const 0)))
          (i32.store8 (local.get $to)
            (i32.or (i32.const 0x80) (i32.and (i32.shr_u (local.get $code) (i32.mul (local.get $more) (i32.const 6))) (i32.const 63))))
          (br $bytes))))
    (i32.const -1))

  ;; `compact` of cell-json.ts, which writes at $to. Returns where that ends.
  (func (export "compact") (param $at i32) (param $end i32) (param $to i32) (result i32)
    (local $byte i32) (local $isInText i32)
    (loop $next
      (i32.store16 (local.get $to) (i32.load16_u (local.get $at)))
      (local.set $byte (i32.load8_u (local.get $at)))
      (if (i32.eq (local.get $byte) (i32.const 92))
        (then
          (local.set $at (i32.add (local.get $at) (i32.const 1)))
          (local.set $to (i32.add (local.get $to) (i32.const 1)))))
      (local.set $isInText (i32.xor (local.get $isInText) (i32.eq (local.get $byte) (i32.const 34))))
      (local.set $to (i32.add (local.get $to) (i32.or (local.get $isInText) (i32.gt_u (local.get $byte) (i32.const 32)))))
      (br_if $next (i32.lt_u (local.tee $at (i32.add (local.get $at) (i32.const 1))) (local.get $end))))
    (local.get $to)))
