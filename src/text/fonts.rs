//! The fonts and glyph ranges that names are measured with.

use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use ab_glyph::{Font, FontArc};
use rustc_hash::FxHashMap;

use super::glyph_range::{self, EM_PIXELS};
use super::{DEFAULT_FONT, arabic, script};
use crate::error::{Error, Result};

/// Glyph ranges, then the user's fonts in order, then Noto Sans. The first that has a character gives its width.
#[derive(Clone)]
pub struct FontStack {
    name: String,
    fonts: Vec<FontArc>,
    range_folder: Option<PathBuf>,
    range_advances: Arc<FxHashMap<u32, u32>>,
    /// It stands in for a font that could not be found.
    is_guess: bool,
    /// Of the characters before `LATIN_END`, of which most names are made.
    latin_advances: Arc<OnceLock<Vec<f64>>>,
}

const LATIN_END: char = '\u{250}';

/// A heavy or wide text face takes up to this many times the room of Noto Sans.
const SAFE_WIDTH: f64 = 1.25;

impl Default for FontStack {
    fn default() -> Self {
        FontStack {
            name: DEFAULT_FONT.into(),
            fonts: FontArc::try_from_slice(notosans::REGULAR_TTF).into_iter().collect(),
            range_folder: None,
            range_advances: Arc::default(),
            is_guess: false,
            latin_advances: Arc::default(),
        }
    }
}

impl FontStack {
    pub fn load(font_files: &[PathBuf], glyph_folder: Option<&Path>) -> Result<FontStack> {
        let mut stack = FontStack::default();
        for (i, path) in font_files.iter().enumerate() {
            let bytes =
                std::fs::read(path).map_err(|cause| Error::reading(path, cause, "check the path given as `font`"))?;
            if i == 0 {
                stack.name = name_in(&bytes).unwrap_or_else(|| file_name(&path.with_extension("")));
            }
            let font = FontArc::try_from_vec(bytes).map_err(|_| {
                Error::input(path, "not a font that can be read", "give a TrueType or OpenType file, not WOFF")
            })?;
            stack.fonts.insert(i, font);
        }
        if let Some(folder) = glyph_folder {
            let folder = glyph_range::find_folder(folder)?;
            stack.range_advances = Arc::new(glyph_range::read_advances(&folder)?);
            stack.name = file_name(&folder);
            stack.range_folder = Some(folder);
        }
        Ok(stack)
    }

    /// The stack that a style calls by these names, from those of the files and folders that have them.
    pub fn named(names: &[String], font_files: &[PathBuf], glyph_folder: Option<&Path>) -> Result<FontStack> {
        let mut stack = FontStack { name: names.join(","), ..FontStack::default() };
        let files = font_files.iter().map(|file| FontStack::load(std::slice::from_ref(file), None));
        let (files, mut advances) = (files.collect::<Result<Vec<_>>>()?, FxHashMap::default());
        let folders = glyph_folder.map(glyph_range::font_folders).transpose()?.unwrap_or_default();
        let folder_of = |name: &str| folders.iter().find(|folder| is_same_font(&file_name(folder), name));
        // Static hosts keep a folder for the whole stack.
        let names = if folder_of(&stack.name).is_some() { std::slice::from_ref(&stack.name) } else { names };
        for name in names.iter().rev() {
            let (folder, file) = (folder_of(name), files.iter().find(|file| is_same_font(&file.name, name)));
            if let Some(folder) = folder {
                advances.extend(glyph_range::read_advances(folder)?);
            }
            stack.fonts.splice(0..0, file.and_then(|file| file.fonts.first()).cloned());
            stack.range_folder = folder.cloned().or(stack.range_folder);
            stack.is_guess = folder.is_none() && file.is_none() && !is_same_font(name, DEFAULT_FONT);
        }
        Ok(FontStack { range_advances: Arc::new(advances), ..stack })
    }

    /// Wide enough for a font of which only the name is known.
    pub fn guessed(names: &[String]) -> FontStack {
        FontStack { name: names.join(","), is_guess: true, ..FontStack::default() }
    }

    pub fn is_guess(&self) -> bool {
        self.is_guess
    }

    /// Whether any of the user's font files is in it.
    pub fn has_font_file(&self) -> bool {
        self.fonts.len() > 1
    }

    pub fn has_glyph_ranges(&self) -> bool {
        self.range_folder.is_some()
    }

    /// What a style's `text-font` calls this stack, with commas between several names.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Of one line, in ems.
    pub fn width(&self, text: &str) -> f64 {
        let latin = self.latin_advances.get_or_init(|| ('\0'..LATIN_END).map(|c| self.advance(c)).collect());
        if let Some(width) = text.chars().map(|c| latin.get(c as usize)).sum() {
            return width;
        }
        let glyphs = arabic::joined(text);
        let upright = script::upright(&glyphs);
        glyphs.iter().zip(upright).map(|(&c, is_upright)| self.advance(c).max(if is_upright { 1.0 } else { 0.0 })).sum()
    }

    fn advance(&self, c: char) -> f64 {
        let from_font = || glyph_range::advance(self.font_with(c)?, c);
        let known = self.range_advances.get(&c.into()).copied().or_else(from_font);
        let margin = if self.is_guess { SAFE_WIDTH } else { 1.0 };
        known.map_or_else(|| script::safe_advance(c), |pixels| margin * f64::from(pixels) / f64::from(EM_PIXELS))
    }

    /// A letter of `text` that its stored range lacks. MapLibre then leaves the letter out, with no fallback.
    pub fn missing_letter(&self, text: &str) -> Option<char> {
        let folder = self.range_folder.as_ref().filter(|_| !self.range_advances.is_empty())?;
        let is_missing =
            |&c: &char| c.is_alphabetic() && !self.range_advances.contains_key(&c.into()) && !script::is_square(c);
        let letter = arabic::joined(text).iter().copied().find(is_missing)?;
        folder.join(glyph_range::file_name(u32::from(letter) / 256 * 256)).exists().then_some(letter)
    }

    /// The encoded range of 256 characters from `start`, or `None` if the stack has no font for them.
    pub fn glyph_range(&self, start: u32) -> Option<Vec<u8>> {
        let stored = self
            .range_folder
            .as_ref()
            .and_then(|folder| glyph_range::read(&folder.join(glyph_range::file_name(start))).ok());
        stored.or_else(|| glyph_range::draw(&self.name, start, |c| self.font_with(c)))
    }

    /// The bytes of the stack's `index`-th font.
    pub fn font_file(&self, index: usize) -> Option<&[u8]> {
        self.fonts.get(index).map(Font::font_data)
    }

    fn font_with(&self, c: char) -> Option<&FontArc> {
        self.fonts.iter().find(|font| font.glyph_id(c).0 != 0)
    }
}

/// `Noto Sans Bold` is also `noto_sans_bold` and `NotoSans-Bold`.
fn is_same_font(a: &str, b: &str) -> bool {
    let letters = |name: &str| name.to_lowercase().replace([' ', '_', '-'], "");
    letters(a) == letters(b)
}

/// Family and style, joined as the tools that make glyph ranges join them.
fn name_in(font: &[u8]) -> Option<String> {
    use ttf_parser::name_id::{FAMILY, SUBFAMILY, TYPOGRAPHIC_FAMILY, TYPOGRAPHIC_SUBFAMILY};
    let face = ttf_parser::Face::parse(font, 0).ok()?;
    let text = |id| face.names().into_iter().filter(|name| name.name_id == id).find_map(|name| name.to_string());
    let family = text(TYPOGRAPHIC_FAMILY).or_else(|| text(FAMILY))?;
    Some(format!("{family} {}", text(TYPOGRAPHIC_SUBFAMILY).or_else(|| text(SUBFAMILY))?))
}

fn file_name(path: &Path) -> String {
    let full = path.canonicalize().unwrap_or_else(|_| path.into());
    full.file_name().unwrap_or_default().to_string_lossy().into_owned()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_font_file_comes_before_the_built_in_one() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("bold.ttf");
        std::fs::write(&path, notosans::BOLD_TTF).unwrap();
        let bold = FontStack::load(&[path], None).unwrap();
        assert_eq!(bold.name(), "Noto Sans Bold");
        assert!(bold.advance('m') > FontStack::default().advance('m'));
    }

    #[test]
    fn drawn_ranges_read_back_with_the_same_advances() {
        let folder = tempfile::tempdir().unwrap();
        let (font, ranges) = (folder.path().join("bold.ttf"), folder.path().join("fonts/House Bold"));
        std::fs::write(&font, notosans::BOLD_TTF).unwrap();
        let bold = FontStack::load(&[font], None).unwrap();
        std::fs::create_dir_all(&ranges).unwrap();
        let gzipped = crate::compression::Compression::Gzip.deflate(&bold.glyph_range(0).unwrap()).unwrap();
        std::fs::write(ranges.join("0-255.pbf"), gzipped).unwrap();

        let from_ranges = FontStack::load(&[], ranges.parent()).unwrap();
        assert_eq!((from_ranges.name(), from_ranges.glyph_range(0)), ("House Bold", bold.glyph_range(0)));
        assert!("m é".chars().all(|c| from_ranges.advance(c) == bold.advance(c)));
        assert_eq!(from_ranges.advance('Ж'), FontStack::default().advance('Ж'));
    }

    #[test]
    fn a_letter_is_missing_only_from_a_range_that_is_stored() {
        let folder = tempfile::tempdir().unwrap();
        std::fs::write(folder.path().join("0-255.pbf"), FontStack::default().glyph_range(0).unwrap()).unwrap();
        std::fs::write(folder.path().join("1280-1535.pbf"), []).unwrap();
        let fonts = FontStack::load(&[], Some(folder.path())).unwrap();
        assert_eq!(
            ["Aras Արաքս", "Aras", "Аракс", "黄河"].map(|name| fonts.missing_letter(name)),
            [Some('Ա'), None, None, None]
        );
    }

    #[test]
    fn a_styles_font_is_found_by_name_or_else_gets_a_safe_width() {
        let folder = tempfile::tempdir().unwrap();
        let (file, ranges) = ([folder.path().join("bold.ttf")], folder.path().join("house_bold"));
        std::fs::write(&file[0], notosans::BOLD_TTF).unwrap();
        let bold = FontStack::load(&file, None).unwrap();
        std::fs::create_dir(&ranges).unwrap();
        std::fs::write(ranges.join("0-255.pbf"), bold.glyph_range(0).unwrap()).unwrap();
        let named = |name: &str| FontStack::named(&[name.into(), "Other".into()], &file, Some(folder.path())).unwrap();
        for found in ["House Bold", "Noto Sans Bold"].map(named) {
            assert_eq!((found.is_guess(), found.width("Millpond")), (false, bold.width("Millpond")));
        }
        assert!(named("Lost").is_guess() && named("Lost").width("Millpond") > bold.width("Millpond"));
    }

    #[test]
    fn a_range_that_no_font_has_is_missing() {
        assert!(FontStack::default().glyph_range(0x4e00).is_none());
    }

    #[test]
    fn a_range_is_missing_unless_every_script_that_shares_it_has_a_font() {
        let font = &FontStack::default().fonts[0];
        let draw = |from: char| glyph_range::draw("", 0x500, |c| (c >= from).then_some(font));
        let (armenian, hebrew) = ('\u{531}', '\u{591}');
        assert!(draw(armenian).is_some() && draw(hebrew).is_none());
    }
}
