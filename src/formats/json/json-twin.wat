;; The routines of json-twin.ts. Each returns the position after what it wrote, or -1 for a long text.
(module
  (import "workspace" "memory" (memory 1))

  ;; Copies the bytes from $start up to $end, between quotes where $quotes is 1.
  (func $copy (export "copy") (param $at i32) (param $start i32) (param $end i32) (param $quotes i32) (result i32)
    (local $length i32) (local $done i32)
    (local.set $length (i32.sub (local.get $end) (local.get $start)))
    (if (i32.gt_u (local.get $length) (i32.const 2048)) (then (return (i32.const -1))))
    (i32.store8 (local.get $at) (i32.const 34))
    (local.set $at (i32.add (local.get $at) (local.get $quotes)))
    (loop $steps
      (v128.store (i32.add (local.get $at) (local.get $done)) (v128.load (i32.add (local.get $start) (local.get $done))))
      (br_if $steps (i32.lt_u (local.tee $done (i32.add (local.get $done) (i32.const 16))) (local.get $length))))
    (local.set $at (i32.add (local.get $at) (local.get $length)))
    (i32.store8 (local.get $at) (i32.const 34))
    (i32.add (local.get $at) (local.get $quotes)))

  ;; plainText of json-writer.ts: the text between quotes, or -1 where it has a quote, a backslash or a byte below 32.
  (func (export "plainText") (param $at i32) (param $start i32) (param $end i32) (result i32)
    (local $from i32) (local $bytes v128) (local $found i32)
    (local.set $from (local.get $start))
    (loop $look
      (local.set $bytes (v128.load (local.get $from)))
      (local.set $found (i8x16.bitmask (v128.or (i8x16.lt_u (local.get $bytes) (i8x16.splat (i32.const 32)))
        (v128.or (i8x16.eq (local.get $bytes) (i8x16.splat (i32.const 34))) (i8x16.eq (local.get $bytes) (i8x16.splat (i32.const 92)))))))
      (local.set $from (i32.add (local.get $from) (i32.ctz (i32.or (local.get $found) (i32.const 0x10000)))))
      (br_if $look (i32.and (i32.eqz (local.get $found)) (i32.lt_u (local.get $from) (local.get $end)))))
    (if (i32.lt_u (local.get $from) (local.get $end)) (then (return (i32.const -1))))
    (call $copy (local.get $at) (local.get $start) (local.get $end) (i32.const 1))))
