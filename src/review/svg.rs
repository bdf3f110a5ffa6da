//! An export as SVG. Names stay text, each row on a path of its own.

use std::collections::BTreeMap;

use super::Export;
use super::labels::LabelFeature;
use crate::geometry::Point;
use crate::message::xml_text;
use crate::output::{CLASS, SPARE_TEXT, TEXT, TypefaceRecord};
use crate::text::{Case, ROW_PITCH};
use crate::tile::LabelLayer;

/// From the middle of a row down to its baseline, in ems. Drawing programs do not know `dominant-baseline`.
const TO_BASELINE: f64 = 0.36;
/// In ems, at each end of a path. A letter that runs off its path is not drawn, and another font may be wider.
const SPARE: f64 = 3.0;

impl Export<'_> {
    pub(super) fn drawn(&self, outlines: &BTreeMap<String, Vec<Vec<Point>>>) -> String {
        let [width, height] = self.view.size().ceil().to_array();
        let mut svg = format!(
            "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<svg xmlns=\"http://www.w3.org/2000/svg\" \
             xmlns:xlink=\"http://www.w3.org/1999/xlink\" xmlns:inkscape=\"http://www.inkscape.org/namespaces/inkscape\" \
             width=\"{width}\" height=\"{height}\" viewBox=\"0 0 {width} {height}\">\n"
        );
        let mut groups = 0;
        let mut group = |title: &str, paint: &str, contents: String| {
            groups += 1;
            let id = String::from_iter(title.chars().map(|c| if c.is_ascii_alphanumeric() { c } else { '-' }));
            let (id, title) = (format!("layer{groups}-{id}"), xml_text(title));
            format!("<g id=\"{id}\" inkscape:groupmode=\"layer\" inkscape:label=\"{title}\" {paint}>\n{contents}</g>\n")
        };
        for (layer, lines) in outlines {
            let paths = lines.iter().map(|line| format!("<path d=\"{}\"/>\n", self.path_data(line))).collect();
            svg += &group(&format!("{layer} outlines"), r##"fill="none" stroke="#a39a88" stroke-width="0.6""##, paths);
        }
        let mut by_layer = BTreeMap::<String, String>::new();
        for (number, label) in self.labels.iter().enumerate() {
            let of_pairs = if label.layer == LabelLayer::Boundary { " pairs" } else { "" };
            *by_layer.entry(label.text(&["label_kind", "layer"]) + of_pairs).or_default() +=
                &self.element(label, number);
        }
        by_layer.into_iter().for_each(|(title, texts)| svg += &group(&title, r##"fill="#2b2620""##, texts));
        svg + "</svg>\n"
    }

    fn path_data(&self, line: &[Point]) -> String {
        let points = line.iter().map(|&p| p - self.view.min).map(|p| format!("{:.2},{:.2}", p.x, p.y));
        format!("M{}", Vec::from_iter(points).join(" "))
    }

    fn typeface(&self, label: &LabelFeature) -> Option<&TypefaceRecord> {
        let (layer, kind) = (label.text(&["layer"]), label.text(&["label_kind"]));
        let mut layers = self.record.layers.iter();
        let own = layers.find(|own| own.layer == layer && own.kind.is_none_or(|own| own.name() == kind))?;
        own.typefaces().nth(label.number(CLASS).unwrap_or(0.0) as usize)
    }

    fn element(&self, label: &LabelFeature, number: usize) -> String {
        if label.layer == LabelLayer::Leader {
            return format!(
                "<path d=\"{}\" fill=\"none\" stroke=\"#2b2620\" stroke-width=\"0.8\"/>\n",
                self.path_data(&label.path)
            );
        }
        let (typeface, size) = (self.typeface(label), label.number("size").unwrap_or(0.0));
        let text = match self.record.has_drawn_text() {
            true => label.text(&[SPARE_TEXT, TEXT, "name"]),
            false if typeface.is_some_and(|it| it.uppercase) => Case::CAPITALS.apply(&label.text(&["name"])).into(),
            false => label.text(&["name"]),
        };
        let spacing = size * label.number("spread").or(label.number("spacing")).unwrap_or(0.0);
        let font = font(typeface.map_or("", |it| &it.font));
        let (line, anchor) = centre_line(label, size, text.chars().count());
        let row = |(i, row): (usize, &str)| {
            let down = size * (TO_BASELINE + ROW_PITCH * (i as f64 - (text.lines().count() - 1) as f64 / 2.0));
            // The spacing follows the last letter too, which would push the name off its middle.
            let (data, id) =
                (self.path_data(&baseline(&line, down, SPARE * size, spacing)), format!("line{number}-{i}"));
            format!(
                "<path id=\"{id}\" d=\"{data}\" fill=\"none\"/>\n<text {font} font-size=\"{size}\" letter-spacing=\"{spacing:.2}\" \
                 text-anchor=\"{anchor}\"><textPath xlink:href=\"#{id}\" startOffset=\"50%\">{}</textPath></text>\n",
                xml_text(row)
            )
        };
        text.lines().enumerate().map(row).collect()
    }
}

/// From left to right, with how the text is anchored at its middle. A callout is given a level line.
fn centre_line(label: &LabelFeature, size: f64, letters: usize) -> (Vec<Point>, &'static str) {
    let (start, end) = (label.path[0], label.path[label.path.len() - 1]);
    if label.path.len() > 1 {
        let is_backwards = end.x < start.x || (end.x == start.x && end.y > start.y);
        return (if is_backwards { label.path.iter().rev().copied().collect() } else { label.path.clone() }, "middle");
    }
    let gap = crate::place::leader::TEXT_GAP * size;
    let (anchor, step) = match label.text(&["anchor"]).as_str() {
        "left" => ("start", Point::X * gap),
        "right" => ("end", Point::X * -gap),
        "top" => ("middle", Point::Y * 0.7 * size),
        _ => ("middle", Point::Y * -0.7 * size),
    };
    let half = Point::X * size * letters as f64;
    (vec![start + step - half, start + step + half], anchor)
}

/// `line` moved `down`, and made longer by `spare` at each end and by `more` at the last.
fn baseline(line: &[Point], down: f64, spare: f64, more: f64) -> Vec<Point> {
    let last = line.len() - 1;
    let direction = |i: usize| (line[(i + 1).min(last)] - line[i.saturating_sub(1)]).normalize_or(Point::X);
    let moved = |i: usize| line[i] + direction(i).perp() * down;
    let (start, end) = (moved(0) - direction(0) * spare, moved(last) + direction(last) * (spare + more));
    [start].into_iter().chain((0..=last).map(moved)).chain([end]).collect()
}

/// The attributes for the first font of a MapLibre `stack`, whose name ends with its weight and slant.
fn font(stack: &str) -> String {
    let mut words = Vec::from_iter(stack.split(',').next().unwrap_or_default().split_whitespace());
    let (mut weight, mut slant) = (400, "normal");
    while let Some(&word) = words.last().filter(|_| words.len() > 1) {
        match word.to_lowercase().as_str() {
            "italic" | "oblique" => slant = "italic",
            "light" => weight = 300,
            "regular" => {}
            "medium" => weight = 500,
            "semibold" => weight = 600,
            "bold" => weight = 700,
            _ => break,
        }
        words.pop();
    }
    let family = xml_text(&words.join(" ").replace(['\'', '\\'], ""));
    format!("font-family=\"'{family}', sans-serif\" font-weight=\"{weight}\" font-style=\"{slant}\"")
}
