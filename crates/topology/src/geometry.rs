/// Between two planar positions. Unlike `hypot`, it gives the same bits on every platform.
#[inline]
pub fn distance(a: [f64; 2], b: [f64; 2]) -> f64 {
    let x = a[0] - b[0];
    let y = a[1] - b[1];
    (x * x + y * y).sqrt()
}
