use glam::{DMat3, DVec3};

use super::Point;

/// The sums from which the least-squares parabola `y = a + b x + c x²` follows.
#[derive(Default)]
pub struct Parabola {
    /// Of the weights times 1, x and x², and times x³ and x⁴.
    low: DVec3,
    high: Point,
    moments: DVec3,
}

impl Parabola {
    #[inline]
    pub fn add(&mut self, p: Point, weight: f64) {
        let powers = DVec3::new(weight, weight * p.x, weight * p.x * p.x);
        self.low += powers;
        self.high += Point::new(powers.y, powers.z) * (p.x * p.x);
        self.moments += powers * p.y;
    }

    /// `a`, `b` and `c`, where `c²` costs `stiffness` for each unit of weight. `None` if the points do not settle them.
    pub fn terms(&self, stiffness: f64) -> Option<DVec3> {
        let Parabola { low, high, moments } = *self;
        let normal = DMat3::from_cols(
            low,
            DVec3::new(low.y, low.z, high.x),
            DVec3::new(low.z, high.x, high.y + stiffness * low.x),
        );
        (normal.determinant().abs() >= 4e-9).then(|| normal.inverse() * moments).filter(|terms| terms.is_finite())
    }
}
