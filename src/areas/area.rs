use std::sync::{Arc, OnceLock};

use serde::{Deserialize, Serialize};

use crate::geometry::Shape;
use crate::options::Sizing;
use crate::stitch::Order;
use crate::survey::{Attributes, Look, Plan};
use crate::text::{Measure, Stack, Typeface, Wording};

/// Its place among all areas of its zoom.
pub type Serial = (Order, u32);

/// One connected area with a name, as it waits for its strip.
#[derive(Serialize, Deserialize)]
pub struct Finding {
    pub serial: Serial,
    pub attributes: Arc<Attributes>,
    pub shape: Shape,
    pub tolerance: f64,
}

impl Finding {
    pub fn new(attributes: Arc<Attributes>, shape: Shape) -> Finding {
        /// A larger outline has a vertex at every seam, which simplifying removes.
        const SIMPLIFIED_FROM: f64 = 2048.0;
        let tolerance = if shape.bounds().extent() > SIMPLIFIED_FROM { 0.25 } else { 0.0 };
        let shape = if tolerance > 0.0 { shape.simplified(tolerance) } else { shape };
        Finding { serial: Serial::default(), attributes, shape, tolerance }
    }

    /// Roughly the bytes of memory that it takes while it is labelled.
    pub fn weight(&self) -> usize {
        const ANY_AREA: usize = 1500;
        const PER_VERTEX: usize = 24;
        ANY_AREA + self.attributes.weight() + PER_VERTEX * self.shape.vertices()
    }
}

/// One connected area with a name.
#[derive(Clone)]
pub struct Area {
    pub serial: Serial,
    pub attributes: Arc<Attributes>,
    /// Shared by the strips that have it in hand.
    pub shape: Arc<Shape>,
    /// How far the true outline may lie from `shape`.
    pub tolerance: f64,
    /// With `--style`, if that draws its name at this zoom.
    pub look: Option<Box<Look>>,
    /// Of its full name, with no breaks but those that a style gives it.
    pub text: Measure,
    /// No larger part of the same feature speaks for it.
    pub stands_alone: bool,
    /// It is at least half as large as the largest part.
    pub is_major_part: bool,
    full_names: OnceLock<Vec<Measure>>,
}

impl Area {
    pub fn new(Finding { serial, attributes, shape, tolerance }: Finding, plan: &Plan, z: u8) -> Area {
        let job = plan.job(attributes.source);
        let styling = plan.styling.as_ref().filter(|_| job.is_styled());
        let look = styling.and_then(|styling| styling.look(job, &attributes, z, z == plan.top_zoom)).map(Box::new);
        let (name, typeface) = look.as_ref().map_or((&attributes.name, &job.typeface), |it| (&it.text, &it.typeface));
        let text = typeface.measure(name, &attributes.translations);
        let full_names = OnceLock::new();
        Area {
            serial,
            attributes,
            shape: shape.into(),
            tolerance,
            look,
            text,
            stands_alone: true,
            is_major_part: true,
            full_names,
        }
    }

    /// Whether it is to get a label, if there is room.
    pub fn is_labelled(&self, plan: &Plan, z: u8) -> bool {
        let job = plan.job(self.attributes.source);
        job.labels_areas_at(z) && job.is_styled() == self.look.is_some()
    }

    pub fn sizing<'a>(&'a self, plan: &'a Plan) -> &'a Sizing {
        self.look.as_ref().map_or(&plan.job(self.attributes.source).sizing, |look| &look.sizing)
    }

    /// Its full name as it is drawn.
    pub fn drawn_name(&self) -> &str {
        self.look.as_ref().map_or(&self.attributes.name, |look| &look.text)
    }

    fn typeface<'a>(&'a self, plan: &'a Plan) -> &'a Typeface {
        self.look.as_ref().map_or(&plan.job(self.attributes.source).typeface, |look| &look.typeface)
    }

    /// The full name on as few rows as it can have, and then on more and more.
    pub fn full_names(&self, plan: &Plan) -> &[Measure] {
        let more_rows = self.text.wording.rows + 1..=plan.job(self.attributes.source).max_rows;
        let stack = |rows| self.typeface(plan).stack(self.drawn_name(), &self.attributes.translations, rows);
        self.full_names.get_or_init(|| {
            [self.text].into_iter().chain(more_rows.map_while(stack).map(|stack| stack.measure)).collect()
        })
    }

    /// The width and height, in ems, of its name as MapLibre wraps it on a point.
    pub fn wrapped(&self, plan: &Plan, max_ems: f64) -> [f64; 2] {
        self.typeface(plan).wrapped(self.drawn_name(), max_ems)
    }

    /// Those that save any room, the longest first.
    pub fn short_forms(&self, plan: &Plan) -> Vec<Measure> {
        let forms = 1..=self.attributes.short_forms.len() as u8;
        let measures = forms.filter_map(|form| Some(self.worded(plan, Wording::PLAIN.in_form(form))?.measure));
        measures.filter(|measure| measure.ems < self.text.ems).collect()
    }

    /// The texts that `wording` stands for. `None` if it is of another zoom, whose attributes differ.
    pub fn worded(&self, plan: &Plan, wording: Wording) -> Option<Stack> {
        let (Attributes { translations, short_forms, .. }, typeface) = (&*self.attributes, self.typeface(plan));
        if wording.rows > self.text.wording.rows {
            return typeface.stack(self.drawn_name(), translations, wording.rows);
        }
        let name = match wording.form.checked_sub(1) {
            Some(form) => short_forms.get(usize::from(form))?,
            None => self.drawn_name(),
        };
        let measure = Measure { wording, ..typeface.measure(name, translations) };
        Some(Stack { name: name.into(), translations: translations.clone(), measure })
    }

    /// No label of this text can be larger and lie inside.
    pub fn size_bound(&self, text: &Measure) -> f64 {
        /// The chord of a label that bends as far as it may, over its length.
        const CHORD: f64 = 0.95;
        let filling = (self.shape.area().max(0.0) / (text.aspect() * text.wording.height())).sqrt();
        filling.min(self.shape.bounds().size().length() / (CHORD * text.aspect()))
    }
}
