use super::Point;

/// A circle or a straight line, given by one point on it.
///
/// Curvature takes the place of a radius, so a straight line is no special case.
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
pub struct Arc {
    pub mid: Point,
    /// The unit tangent at `mid`.
    pub direction: Point,
    /// One over the radius; positive turns towards `direction.perp()`.
    pub curvature: f64,
}

/// Below this turn, in radians, the trigonometric forms divide noise by noise.
const STRAIGHT: f64 = 1e-7;

/// `atan2` to within 1e-8 by a Padé approximant where the angle is small.
fn angle_of(p: Point, length: f64) -> f64 {
    let tangent_of_half = p.y / (p.x + length);
    let square = tangent_of_half * tangent_of_half;
    if square < 0.09 && p.x > 0.0 {
        2.0 * tangent_of_half * (945.0 + square * (735.0 + 64.0 * square))
            / (945.0 + square * (1050.0 + 225.0 * square))
    } else {
        p.to_angle()
    }
}

impl Arc {
    pub fn straight(mid: Point, direction: Point) -> Arc {
        Arc { mid, direction, curvature: 0.0 }
    }

    pub fn level(mid: Point) -> Arc {
        Arc::straight(mid, Point::X)
    }

    /// The same curve, with `mid` moved `distance` along it.
    pub fn slid(&self, distance: f64) -> Arc {
        let turn = distance * self.curvature;
        if turn.abs() < STRAIGHT {
            return Arc { mid: self.mid + self.direction * distance, ..*self };
        }
        let half = Point::from_angle(turn / 2.0);
        let chord = half.rotate(self.direction);
        Arc {
            mid: self.mid + chord * (2.0 * half.y / self.curvature),
            direction: half.rotate(chord),
            curvature: self.curvature,
        }
    }

    /// What `stepped` needs to do the work of `slid`, any number of times and with no more trigonometry.
    pub fn step(&self, distance: f64) -> Arc {
        Arc { curvature: self.curvature, ..Arc::level(Point::ZERO) }.slid(distance)
    }

    pub fn stepped(&self, step: &Arc) -> Arc {
        Arc {
            mid: self.mid + self.direction.rotate(step.mid),
            direction: self.direction.rotate(step.direction),
            ..*self
        }
    }

    /// The same curve moved bodily along its normal at `mid`.
    pub fn shifted(&self, distance: f64) -> Arc {
        Arc { mid: self.mid + self.direction.perp() * distance, ..*self }
    }

    /// The concentric curve at `distance`, which must be less than the radius.
    pub fn parallel(&self, distance: f64) -> Arc {
        Arc { curvature: self.curvature / (1.0 - self.curvature * distance), ..self.shifted(distance) }
    }

    pub fn turned(&self, angle: f64) -> Arc {
        Arc { direction: Point::from_angle(angle).rotate(self.direction), ..*self }
    }

    pub fn bent(&self, extra_curvature: f64) -> Arc {
        Arc { curvature: self.curvature + extra_curvature, ..*self }
    }

    pub fn reversed(&self) -> Arc {
        Arc { mid: self.mid, direction: -self.direction, curvature: -self.curvature }
    }

    /// The same curve, running left to right.
    pub fn upright(&self) -> Arc {
        if self.direction.x < 0.0 { self.reversed() } else { *self }
    }

    /// The signed angle to the horizontal, within a quarter turn either way.
    pub fn tilt(&self) -> f64 {
        (self.direction.y / self.direction.x).atan()
    }

    /// Where `p` lies: x along the curve from `mid`, y across it towards `direction.perp()`.
    pub fn locate(&self, p: Point) -> Point {
        let (u, v) = ((p - self.mid).dot(self.direction), self.direction.perp_dot(p - self.mid));
        let k = self.curvature;
        if (k * (u.abs() + v.abs())).abs() < STRAIGHT {
            return Point::new(u, v);
        }
        let from_centre = Point::new(1.0 - k * v, k * u);
        let radius = from_centre.length();
        let angle = angle_of(from_centre, radius);
        Point::new(angle / k, (2.0 * v - k * (u * u + v * v)) / (1.0 + radius))
    }

    /// The stretch of `length` centred on `mid`, as a line that has `mid` for a vertex if it bends.
    pub fn line(&self, length: f64) -> Vec<Point> {
        /// A renderer turns each letter with the segment under it; larger steps show as kinks.
        const MAX_TURN: f64 = 0.05;
        /// Rounding to tile units would swing shorter segments about.
        const MIN_SEGMENT: f64 = 1.5;
        let turn = (length * self.curvature).abs();
        let per_half = (turn / MAX_TURN).min(length / MIN_SEGMENT).min(256.0) / 2.0;
        let segments = if turn < 1e-3 { 1 } else { 2 * (per_half.ceil() as usize).max(2) };
        let (step, mut sample) = (self.step(length / segments as f64), self.slid(-length / 2.0));
        let mut line = Vec::with_capacity(segments + 1);
        for _ in 0..=segments {
            line.push(sample.mid);
            sample = sample.stepped(&step);
        }
        line
    }
}

#[cfg(test)]
mod tests {
    use std::f64::consts::PI;

    use super::*;

    const CIRCLE: Arc = Arc { mid: Point::ZERO, direction: Point::X, curvature: 0.1 };

    #[test]
    fn a_quarter_turn_ends_beside_the_centre() {
        let end = CIRCLE.slid(5.0 * PI);
        assert!(end.mid.abs_diff_eq(Point::new(10.0, 10.0), 1e-9));
        assert!(end.direction.abs_diff_eq(Point::Y, 1e-9));
    }

    #[test]
    fn locate_undoes_slide_and_shift() {
        for curvature in [0.1, -0.03, 1e-12, 0.0] {
            let arc = Arc { curvature, ..CIRCLE }.turned(0.7);
            let p = arc.slid(-8.0).shifted(3.0).mid;
            assert!(arc.locate(p).abs_diff_eq(Point::new(-8.0, 3.0), 1e-6), "{curvature}");
        }
    }

    #[test]
    fn a_parallel_keeps_its_distance() {
        for p in CIRCLE.parallel(-4.0).line(20.0) {
            assert!((CIRCLE.locate(p).y + 4.0).abs() < 1e-9);
        }
    }
}
