//! Where MapLibre puts the label of a point.

use std::collections::BTreeSet;

use super::{Property, Subject, TextLayer, expression};
use crate::geometry::{Point, Rect};

/// In pixels. Sprites are not read, and most icons beside a name are about this large.
const ICON: f64 = 12.0;

/// The layout of one layer's labels on points.
pub struct PointLabels {
    pub filter: Property,
    /// All that the layer reads.
    pub fields: BTreeSet<String>,
    placement: Property,
    anchor: Property,
    variable_anchors: Property,
    offset: Property,
    radial_offset: Property,
    max_width: Property,
    padding: Property,
    sort_key: Property,
    may_overlap: Property,
    icon: Property,
}

impl PointLabels {
    pub fn of(layer: &TextLayer) -> PointLabels {
        let layout = |name: &str| layer.compile(layer.layout(name));
        let read = expression::fields(&layer.json["layout"]).into_iter().chain(layer.fields(&[]));
        PointLabels {
            filter: layer.compile(&layer.json["filter"]),
            fields: read.map(Into::into).collect(),
            placement: layout("symbol-placement"),
            anchor: layout("text-anchor"),
            variable_anchors: layout("text-variable-anchor"),
            offset: layout("text-offset"),
            radial_offset: layout("text-radial-offset"),
            max_width: layout("text-max-width"),
            padding: layout("text-padding"),
            sort_key: layout("symbol-sort-key"),
            may_overlap: layout("text-allow-overlap"),
            icon: layout("icon-image"),
        }
    }

    pub fn are_on_points(&self, subject: &Subject) -> bool {
        !self.placement.text(subject).starts_with("line")
    }

    /// In ems.
    pub fn max_width(&self, subject: &Subject) -> f64 {
        self.max_width.number(subject).filter(|&ems| ems > 0.0).unwrap_or(10.0)
    }

    /// The lower takes its room first.
    pub fn sort_key(&self, subject: &Subject) -> f64 {
        self.sort_key.number(subject).unwrap_or(0.0)
    }

    pub fn may_overlap(&self, subject: &Subject) -> bool {
        self.may_overlap.holds(subject)
    }

    /// The boxes that are tried in turn for a text of `ems` at `size`, in pixels from the point.
    pub fn boxes(&self, subject: &Subject, ems: Point, size: f64) -> Vec<Rect> {
        let variable = self.variable_anchors.texts(subject);
        let (is_variable, offset) = (!variable.is_empty(), self.offset.offset(subject).unwrap_or_default());
        let anchors = if is_variable { variable } else { vec![self.anchor.text(subject)] };
        let icon = Some(Rect::centred(Point::ZERO, Point::splat(ICON))).filter(|_| !self.icon.text(subject).is_empty());
        let of_anchor = |anchor: &String| {
            let towards = |start: &str, end: &str| f64::from(anchor.contains(start)) - f64::from(anchor.contains(end));
            let away = Point::new(towards("left", "right"), towards("top", "bottom"));
            let offset = match self.radial_offset.number(subject).filter(|&radius| radius > 0.0) {
                Some(radius) => away.normalize_or_zero() * radius,
                None if is_variable => away * offset.abs(),
                None => offset,
            };
            let text = Rect::centred((offset + away * ems / 2.0) * size, ems * size);
            text.padded(self.padding.number(subject).unwrap_or(2.0)).union(&icon.unwrap_or_default())
        };
        anchors.iter().map(of_anchor).collect()
    }
}
