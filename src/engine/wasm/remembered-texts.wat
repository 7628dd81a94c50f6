;; The routine of remembered-texts.ts.
(module
  (import "workspace" "memory" (memory 1))

  ;; Looks a text up in a table of 1024 slots of 32 bytes, with open addressing. A slot has 23 bytes for a text and the
  ;; zeros after it, a byte with its length plus one, and then its answer. Returns the answer, or for a text that is not
  ;; there, -1 less the address of the slot that it would take.
  (func (export "findText") (param $start i32) (param $end i32) (param $table i32) (result i32)
    (local $length i32) (local $lengths v128) (local $head v128) (local $tail i64) (local $place i32) (local $slot i32)
    (local.set $length (i32.sub (local.get $end) (local.get $start)))
    (if (i32.gt_u (local.get $length) (i32.const 23)) (then (return (i32.const -1))))
    (local.set $lengths (i8x16.splat (local.get $length)))
    (local.set $head (v128.and (v128.load (local.get $start))
      (i8x16.gt_s (local.get $lengths) (v128.const i8x16 0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15))))
    (local.set $tail (i64.shl (i64.extend_i32_u (i32.add (local.get $length) (i32.const 1))) (i64.const 56)))
    (if (i32.gt_u (local.get $length) (i32.const 16)) (then
      (local.set $tail (i64.or (local.get $tail)
        (i64.shr_u (i64.load (i32.sub (local.get $end) (i32.const 8)))
          (i64.extend_i32_u (i32.shl (i32.sub (i32.const 24) (local.get $length)) (i32.const 3))))))))
    (local.set $place (i32.wrap_i64 (i64.shr_u
      (i64.add
        (i64.mul (i64.xor (i64x2.extract_lane 0 (local.get $head)) (local.get $tail)) (i64.const 0x9e3779b97f4a7c15))
        (i64.mul (i64x2.extract_lane 1 (local.get $head)) (i64.const 0x42b2ae3d27d4eb4f)))
      (i64.const 54))))
    (loop $probe
      (local.set $slot (i32.add (local.get $table) (i32.shl (i32.and (local.get $place) (i32.const 1023)) (i32.const 5))))
      (if (i32.and
            (i64.eq (i64.load offset=16 (local.get $slot)) (local.get $tail))
            (i32.eqz (v128.any_true (v128.xor (v128.load (local.get $slot)) (local.get $head)))))
        (then (return (i32.load offset=24 (local.get $slot)))))
      (local.set $place (i32.add (local.get $place) (i32.const 1)))
      (br_if $probe (i32.load8_u offset=23 (local.get $slot))))
    (i32.sub (i32.const -1) (local.get $slot))))
