use super::{FONT_SIZE, Figure};
use crate::geometry::{Point, Rect};
use crate::message::xml_text;
use crate::place::leader::Side;
use crate::text::Typeface;

const MARGIN: f64 = 18.0;
const TITLE_SIZE: f64 = 20.0;
/// From the middle of a line of text down to its baseline, in ems. Not every viewer knows `dominant-baseline`.
const TO_BASELINE: f64 = 0.36;
/// Room for a viewer that lacks Noto Sans and takes a wider font.
const WIDER_FONT: f64 = 1.15;

impl Figure {
    pub fn to_svg(&self) -> String {
        let typeface = Typeface::default();
        let width = |text: &str, size: f64| WIDER_FONT * typeface.measure(text, &[]).ems * size;
        let (mut bounds, mut leaders, mut dots, mut texts) =
            (Rect::around(&self.ring), String::new(), String::new(), String::new());
        for (text, leader) in &self.labels {
            let (Some(site), Some(&end)) = (leader.points.first(), leader.points.last()) else { continue };
            let text_box = leader.side.text_box(end, Point::new(width(text, FONT_SIZE), FONT_SIZE));
            let (x, anchor) = match leader.side {
                Side::East => (text_box.min.x, "start"),
                Side::West => (text_box.max.x, "end"),
                Side::North | Side::South => (end.x, "middle"),
            };
            let y = text_box.centre().y + TO_BASELINE * FONT_SIZE;
            leaders += &format!("    <polyline points=\"{}\"/>\n", coordinates(&leader.points));
            dots += &format!("    <circle cx=\"{:.2}\" cy=\"{:.2}\" r=\"2.5\"/>\n", site.x, site.y);
            texts +=
                &format!("    <text x=\"{x:.2}\" y=\"{y:.2}\" text-anchor=\"{anchor}\">{}</text>\n", xml_text(text));
            bounds = bounds.union(&text_box).union(&Rect::around(&leader.points));
        }
        let (title, mut heading) = (xml_text(&self.title), String::new());
        if !title.is_empty() {
            let at = Point::new(bounds.centre().x, bounds.min.y - TITLE_SIZE);
            heading = format!(
                "  <text x=\"{:.2}\" y=\"{:.2}\" text-anchor=\"middle\" font-size=\"{TITLE_SIZE}\">{title}</text>\n",
                at.x, at.y
            );
            bounds = bounds.union(&Rect::centred(at, Point::new(width(&self.title, TITLE_SIZE), 1.6 * TITLE_SIZE)));
        }
        let outline: Vec<String> =
            [&self.ring].into_iter().chain(&self.holes).map(|ring| format!("M{}Z", coordinates(ring))).collect();
        let (outline, page) = (outline.join(" "), bounds.padded(MARGIN));
        let ([x, y], [width, height]) = (page.min.floor().to_array(), page.size().ceil().to_array());
        format!(
            r##"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="{x} {y} {width} {height}" font-family="'Noto Sans', sans-serif" fill="#2b2620">
  <title>{title}</title>
  <rect x="{x}" y="{y}" width="{width}" height="{height}" fill="#fff"/>
{heading}  <path d="{outline}" fill="#f1e6c8" fill-rule="evenodd" stroke="#6b5d45" stroke-width="1.4" stroke-linejoin="round"/>
  <g fill="none" stroke="#9a3b2e" stroke-linejoin="round">
{leaders}  </g>
  <g fill="#9a3b2e">
{dots}  </g>
  <g font-size="{FONT_SIZE}">
{texts}  </g>
</svg>
"##
        )
    }
}

fn coordinates(points: &[Point]) -> String {
    points.iter().map(|p| format!("{:.2},{:.2}", p.x, p.y)).collect::<Vec<_>>().join(" ")
}
