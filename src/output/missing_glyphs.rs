//! Notices labels that their font's glyph ranges cannot draw.

use std::collections::BTreeMap;

use crate::layout::Layout;

/// For each font, one name and the letter that the font lacks.
#[derive(Default)]
pub struct MissingGlyphs(BTreeMap<String, (String, char)>);

impl MissingGlyphs {
    pub fn observe(&mut self, Layout { plan, map, outcomes, .. }: &Layout) {
        for (_, area) in map.in_turn().filter(|&(id, _)| outcomes[id].is_ok()) {
            let (name, typeface) = (area.drawn_name(), area.typeface(plan));
            if typeface.fonts.has_glyph_ranges()
                && !self.0.contains_key(typeface.fonts.name())
                && let Some(letter) = typeface.fonts.missing_letter(&typeface.case.apply(name))
            {
                self.0.insert(typeface.fonts.name().into(), (name.trim().replace('\n', " "), letter));
            }
        }
    }

    pub fn warnings(self) -> impl Iterator<Item = String> {
        self.0.into_iter().map(|(font, (name, letter))| {
            format!(
                "the glyphs of font {font} lack letters, such as {letter} in {name}, and MapLibre leaves those out; \
                 serve glyphs that have this script, or choose another font"
            )
        })
    }
}
