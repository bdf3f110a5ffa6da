use std::sync::Arc;

use crate::geometry::Shape;
use crate::survey::{Attributes, Plan};
use crate::text::{Measure, Stack, Wording};

/// One connected area with a name.
pub struct Area {
    pub attributes: Arc<Attributes>,
    pub shape: Shape,
    /// How far the true outline may lie from `shape`.
    pub tolerance: f64,
    /// Of its full name on one row.
    pub text: Measure,
    /// No larger part of the same feature speaks for it.
    pub stands_alone: bool,
    /// It is at least half as large as the largest part.
    pub is_major_part: bool,
}

impl Area {
    pub fn new(attributes: Arc<Attributes>, shape: Shape, plan: &Plan) -> Area {
        /// A larger outline has a vertex at every seam, which simplifying removes.
        const SIMPLIFIED_FROM: f64 = 2048.0;
        let tolerance = if shape.bounds().extent() > SIMPLIFIED_FROM { 0.25 } else { 0.0 };
        let shape = if tolerance > 0.0 { shape.simplified(tolerance) } else { shape };
        let text = plan.job(attributes.source).typeface.measure(&attributes.name, &attributes.translations);
        Area { attributes, shape, tolerance, text, stands_alone: true, is_major_part: true }
    }

    /// The full name on one row, and then on more and more.
    pub fn full_names(&self, plan: &Plan) -> Vec<Measure> {
        let (job, Attributes { name, translations, .. }) = (plan.job(self.attributes.source), &*self.attributes);
        let stacks = (2..=job.max_rows).map_while(|rows| job.typeface.stack(name, translations, rows));
        [self.text].into_iter().chain(stacks.map(|stack| stack.measure)).collect()
    }

    /// Those that save any room, the longest first.
    pub fn short_forms(&self, plan: &Plan) -> Vec<Measure> {
        let forms = 1..=self.attributes.short_forms.len() as u8;
        let measures = forms.filter_map(|form| Some(self.worded(plan, Wording::PLAIN.in_form(form))?.measure));
        measures.filter(|measure| measure.ems < self.text.ems).collect()
    }

    /// The texts that `wording` stands for. `None` if it is of another zoom, whose attributes differ.
    pub fn worded(&self, plan: &Plan, wording: Wording) -> Option<Stack> {
        let Attributes { name, translations, short_forms, source, .. } = &*self.attributes;
        let typeface = &plan.job(*source).typeface;
        if wording.rows > 1 {
            return typeface.stack(name, translations, wording.rows);
        }
        let name = wording.form.checked_sub(1).map_or(Some(name), |form| short_forms.get(usize::from(form)))?;
        let measure = Measure { wording, ..typeface.measure(name, translations) };
        Some(Stack { name: name.clone(), translations: translations.clone(), measure })
    }

    /// No label of this text can be larger and lie inside.
    pub fn size_bound(&self, text: &Measure) -> f64 {
        /// The chord of a label that bends as far as it may, over its length.
        const CHORD: f64 = 0.95;
        let filling = (self.shape.area().max(0.0) / (text.aspect() * text.wording.height())).sqrt();
        filling.min(self.shape.bounds().size().length() / (CHORD * text.aspect()))
    }
}
