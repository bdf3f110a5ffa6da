//! An area: its outline, its identity and its name as it is measured.

use std::sync::{Arc, OnceLock};

use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::xxh3_64_with_seed;

use crate::geometry::{LineSet, Path, Point, Rect, Shape};
use crate::options::Sizing;
use crate::stitch::{Course, SweepOrder};
use crate::survey::{Attributes, Plan, StyledName};
use crate::text::{Measure, Stack, Typeface, Wording};

/// Its place among all areas of its zoom.
pub type Serial = (SweepOrder, u32);

/// An area's identity, the same at every zoom.
///
/// The parts of a feature that has an id, a group or a name point share one. Any other area gets its own at the first
/// zoom that has it, and inherits that from the zoom above afterwards.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct AreaKey(u64);

impl AreaKey {
    pub fn of_feature(attributes: &Attributes) -> AreaKey {
        AreaKey(xxh3_64_with_seed(&attributes.family_key.to_le_bytes(), attributes.source.0 as u64))
    }

    /// Enough of it to tell namesakes apart.
    pub fn short(self) -> u32 {
        self.0 as u32
    }

    fn first_seen(z: u8, ([round, piece], part): Serial) -> AreaKey {
        AreaKey(xxh3_64_with_seed([round, piece, part].map(u32::to_le_bytes).as_flattened(), !u64::from(z)))
    }
}

/// One connected area with a name, as it waits for its strip.
#[derive(Serialize, Deserialize)]
pub struct StitchedArea {
    pub serial: Serial,
    pub attributes: Arc<Attributes>,
    pub shape: Shape,
    pub tolerance: f64,
    /// Of a river or the like, which has no outline: its lines, the longest first.
    pub course: Vec<Path>,
}

impl StitchedArea {
    pub fn new(attributes: Arc<Attributes>, shape: Shape) -> StitchedArea {
        /// In a larger outline the last half of a pixel changes no label, and holds most of the vertices.
        const SIMPLIFIED_FROM_PX: f64 = 512.0;
        const FEW_VERTICES: usize = 32;
        /// In pixels, and as a share of the area's mean width, so that a narrow one keeps its room.
        const TOLERANCE: [f64; 2] = [0.5, 0.005];
        let extent = shape.bounds().extent();
        let tolerance = if extent > SIMPLIFIED_FROM_PX && shape.vertices() > FEW_VERTICES {
            TOLERANCE[0].min(TOLERANCE[1] * shape.area() / extent).max(0.0)
        } else {
            0.0
        };
        let shape = if tolerance > 0.0 { shape.simplified(tolerance) } else { shape };
        StitchedArea { serial: Serial::default(), attributes, shape, tolerance, course: Vec::new() }
    }

    /// It has the attributes of the feature of the highest rank, and its name comes with the first that allows it.
    pub fn of_course(Course { features, paths }: Course, plan: &Plan) -> Option<StitchedArea> {
        let all = || features.iter().map(|sides| &sides[0]);
        let lowness = |feature: &Attributes| plan.job(feature.source).source.ranking.lowness(&feature.rank);
        let mut attributes = all().min_by(|a, b| lowness(a).total_cmp(&lowness(b)).then(a.id.cmp(&b.id)))?.clone();
        attributes.rank.first_zoom = all().map(|it| it.rank.first_zoom).reduce(|a, b| Some(a?.min(b?))).flatten();
        // Its lines decide what is one river, whatever their attributes and ids.
        let start = paths.first()?.at(0.0).to_array().map(f64::to_le_bytes);
        (attributes.family_key, attributes.is_identified) =
            (xxh3_64_with_seed(start.as_flattened(), attributes.family_key), false);
        let shape = Shape::hollow(paths.iter().fold(Rect::EMPTY, |bounds, path| bounds.union(&path.bounds())));
        Some(StitchedArea { course: paths, ..StitchedArea::new(attributes.into(), shape) })
    }

    /// Roughly the bytes of memory that it takes while it is labelled.
    pub fn weight(&self) -> usize {
        const ANY_AREA: usize = 1500;
        const PER_VERTEX: usize = 24;
        ANY_AREA
            + self.attributes.weight()
            + PER_VERTEX * self.course.iter().map(|it| 2 * it.points().len()).fold(self.shape.vertices(), |a, b| a + b)
    }
}

/// One connected area with a name, or the lines of one river.
#[derive(Clone)]
pub struct Area {
    pub key: AreaKey,
    pub serial: Serial,
    pub attributes: Arc<Attributes>,
    /// Shared by the strips that it reaches into.
    pub shape: Arc<Shape>,
    /// Of a river or the like, whose `shape` is hollow: its lines, the longest first.
    pub course: Option<Arc<LineSet>>,
    /// How far the true outline may lie from `shape`.
    pub tolerance: f64,
    /// With `--style`, if that draws its name at this zoom.
    pub styled: Option<Box<StyledName>>,
    /// Of its full name, with no breaks but those that a style gives it.
    pub text: Measure,
    pub sizing: Sizing,
    /// From 0 for the highest rank in its layer to 1 for the lowest.
    pub lowness: f64,
    /// No larger part of the same feature speaks for it.
    pub stands_alone: bool,
    /// The place of its feature's largest part among the areas of the map, unless it is that part.
    pub main_part: Option<usize>,
    /// It is at least half as large as the largest part.
    pub is_major_part: bool,
    full_names: OnceLock<Vec<Measure>>,
}

impl Area {
    pub fn new(
        StitchedArea { serial, attributes, shape, tolerance, course }: StitchedArea,
        plan: &Plan,
        z: u8,
    ) -> Area {
        let job = plan.job(attributes.source);
        let styling = plan.styling.as_ref().filter(|_| job.is_styled());
        let mut styled = styling.and_then(|styling| styling.styled_name(job, &attributes, z, z == plan.top_zoom));
        attributes.corrected.iter().zip(&mut styled).for_each(|(corrected, styled)| corrected.restyle(styled));
        let (name, typeface) = styled
            .as_ref()
            .map_or((attributes.text(), &job.lettering_for(&attributes).typeface), |it| (&it.text, &it.typeface));
        let is_known = Area::is_known_by_feature(&attributes, plan);
        let lowness = job.source.ranking.lowness(&attributes.rank);
        let has_own_size =
            (job.is_detail() && !job.is_of_lines()) || attributes.correction().is_some_and(|it| it.max_size.is_some());
        let sizing = match &styled {
            // A style has its own sizes for the ranks that it tells apart.
            Some(styled) => styled.sizing.clone(),
            None => job.lettering_for(&attributes).sizing.ranked(if has_own_size { 0.0 } else { lowness }),
        };
        Area {
            sizing,
            lowness,
            key: if is_known { AreaKey::of_feature(&attributes) } else { AreaKey::first_seen(z, serial) },
            text: typeface.measure(name, &attributes.translations),
            styled: styled.map(Box::new),
            serial,
            attributes,
            shape: shape.into(),
            course: (!course.is_empty()).then(|| LineSet::new(course).into()),
            tolerance,
            stands_alone: true,
            main_part: None,
            is_major_part: true,
            full_names: OnceLock::new(),
        }
    }

    /// Whether its feature gives it its key. If not, features with equal attributes may be mere namesakes.
    pub fn is_known_by_feature(attributes: &Attributes, plan: &Plan) -> bool {
        attributes.is_identified || plan.job(attributes.source).construction().is_from_points()
    }

    /// Of a square as large as it is. A line counts as an area that is a quarter as wide as it is long.
    pub fn side(&self) -> f64 {
        self.course.as_ref().map_or_else(|| self.shape.side(), |_| self.shape.bounds().size().length() / 2.0)
    }

    /// A place in it, or on its line.
    pub fn inner_point(&self) -> Option<Point> {
        let on_line = self.course.as_ref().and_then(|course| course.paths().first()).map(|it| it.at(it.length() / 2.0));
        on_line.or_else(|| self.shape.inner_points(1).next())
    }

    /// Whether it is to get a label, if there is room.
    pub fn is_labelled(&self, plan: &Plan, z: u8) -> bool {
        let job = plan.job(self.attributes.source);
        job.rules_for(&self.attributes).label_areas_at(z) && job.is_styled() == self.styled.is_some()
    }

    /// The zoom until which the data hold its name back.
    pub fn first_zoom(&self) -> f64 {
        self.attributes.rank.first_zoom.map_or(0.0, f64::from)
    }

    /// Its full name as it is drawn.
    pub fn drawn_name(&self) -> &str {
        self.styled.as_ref().map_or(self.attributes.text(), |styled| &styled.text)
    }

    /// Each character of its drawn name, with its advance in ems.
    pub fn advances(&self, plan: &Plan) -> Vec<(char, f64)> {
        self.typeface(plan).advances(self.drawn_name())
    }

    pub fn typeface<'a>(&'a self, plan: &'a Plan) -> &'a Typeface {
        self.styled.as_ref().map_or(&plan.lettering(&self.attributes).typeface, |styled| &styled.typeface)
    }

    /// The full name on as few rows as it can have, and then on more and more.
    pub fn full_names(&self, plan: &Plan) -> &[Measure] {
        let more_rows = self.text.wording.rows + 1..=plan.lettering(&self.attributes).max_rows;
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
