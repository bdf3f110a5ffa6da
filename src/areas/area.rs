use std::sync::Arc;

use crate::geometry::Shape;
use crate::survey::{Attributes, Plan};
use crate::text::Measure;

/// One connected area with a name.
pub struct Area {
    pub attributes: Arc<Attributes>,
    pub shape: Shape,
    /// How far the true outline may lie from `shape`.
    pub tolerance: f64,
    pub text: Measure,
    /// No larger part of the same feature speaks for it.
    pub stands_alone: bool,
}

impl Area {
    pub fn new(attributes: Arc<Attributes>, shape: Shape, plan: &Plan) -> Area {
        /// A larger outline has a vertex at every seam, which simplifying removes.
        const SIMPLIFIED_FROM: f64 = 2048.0;
        let tolerance = if shape.bounds().extent() > SIMPLIFIED_FROM { 0.25 } else { 0.0 };
        let shape = if tolerance > 0.0 { shape.simplified(tolerance) } else { shape };
        let text = plan.job(attributes.source).typeface.measure(&attributes.name, &attributes.translations);
        Area { attributes, shape, tolerance, text, stands_alone: true }
    }

    /// No label in it can be larger.
    pub fn size_bound(&self) -> f64 {
        /// The chord of a label that bends as far as it may, over its length.
        const CHORD: f64 = 0.95;
        let aspect = self.text.aspect();
        (self.shape.area().max(0.0) / aspect).sqrt().min(self.shape.bounds().size().length() / (CHORD * aspect))
    }
}
