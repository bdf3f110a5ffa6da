//! Glyph ranges: the files of 256 signed distance fields from which MapLibre draws text.

use std::borrow::Cow;
use std::path::{Path, PathBuf};

use ab_glyph::{Font, FontArc};
use prost::Message;
use rustc_hash::{FxHashMap, FxHashSet};
use sdf_glyph_renderer::{BitmapGlyph, clamp_to_u8};
use unicode_script::{Script, UnicodeScript};

use super::{DEFAULT_FONT, glyph_format as proto, script};
use crate::compression::Compression;
use crate::error::{Error, Result};

// These are fixed by the renderer's shader and layout.
pub const EM_PIXELS: f32 = 24.0;
const BORDER: usize = 3;
const RADIUS: usize = 8;
const CUTOFF: f64 = 0.25;
/// `top` counts from this far above the baseline: the ascent of Noto Sans and Open Sans.
const ASCENT: i32 = 26;

const CURE: &str = "give `glyphs` the folder that holds 0-255.pbf for the style's font";

pub fn file_name(start: u32) -> String {
    format!("{start}-{}.pbf", start.saturating_add(255))
}

/// In whole pixels at 24 px, rounded down as in every range.
pub fn advance(font: &FontArc, c: char) -> Option<u32> {
    Some((font.h_advance_unscaled(font.glyph_id(c)) * EM_PIXELS / font.units_per_em()?) as u32)
}

/// `folder` itself if it holds ranges, or else the folders in it that do. There is one at least.
pub fn font_folders(folder: &Path) -> Result<Vec<PathBuf>> {
    let mut fonts = if range_files(folder)?.is_empty() { entries(folder)? } else { vec![folder.into()] };
    fonts.retain(|path| range_files(path).is_ok_and(|files| !files.is_empty()));
    if fonts.is_empty() { Err(Error::input(folder, "holds no glyph ranges", CURE)) } else { Ok(fonts) }
}

/// Of the `font_folders`, the default font's, or the only one, or else the first of a regular font.
pub fn find_folder(folder: &Path) -> Result<PathBuf> {
    let fonts = font_folders(folder)?;
    let is_regular = |path: &&PathBuf| path.to_string_lossy().to_lowercase().ends_with("regular");
    let found = fonts.iter().find(|path| path.ends_with(DEFAULT_FONT)).or(fonts.iter().find(is_regular));
    let found = found.or(fonts.first().filter(|_| fonts.len() == 1));
    found
        .cloned()
        .ok_or_else(|| Error::input(folder, format!("holds {} fonts, and none is regular", fonts.len()), CURE))
}

/// Ranges made for static hosting are often stored compressed.
pub fn read(path: &Path) -> std::io::Result<Vec<u8>> {
    let stored = std::fs::read(path)?;
    Ok(Compression::sniff(&stored).inflate(&stored).map(Cow::into_owned).unwrap_or(stored))
}

pub fn read_advances(folder: &Path) -> Result<FxHashMap<u32, u32>> {
    let mut advances = FxHashMap::default();
    for path in range_files(folder)? {
        let bytes = read(&path).map_err(|cause| Error::reading(&path, cause, CURE))?;
        let range = proto::Range::decode(bytes.as_slice())
            .map_err(|cause| Error::input(&path, "is no glyph range", CURE).caused_by(cause))?;
        advances.extend(range.stacks.iter().flat_map(|stack| &stack.glyphs).map(|glyph| (glyph.id, glyph.advance)));
    }
    Ok(advances)
}

fn entries(folder: &Path) -> Result<Vec<PathBuf>> {
    let listing = std::fs::read_dir(folder).map_err(|cause| Error::reading(folder, cause, CURE))?;
    let mut paths: Vec<PathBuf> = listing.flatten().map(|entry| entry.path()).collect();
    paths.sort();
    Ok(paths)
}

fn range_files(folder: &Path) -> Result<Vec<PathBuf>> {
    Ok(entries(folder)?.into_iter().filter(|path| path.extension().is_some_and(|e| e == "pbf")).collect())
}

/// `None` if `font_with` has no character of the range, or lacks one of the scripts that share it.
/// MapLibre drops what a range lacks, so one with just the Hebrew beside Armenian would blank all Armenian names.
pub fn draw<'a>(name: &str, start: u32, font_with: impl Fn(char) -> Option<&'a FontArc>) -> Option<Vec<u8>> {
    let end = start.checked_add(255)?;
    let characters = || (start..=end).filter_map(char::from_u32);
    let letters = || characters().filter(|&c| script::needs_own_font(c));
    let covered: FxHashSet<Script> = letters().filter(|&c| font_with(c).is_some()).map(|c| c.script()).collect();
    if letters().any(|c| !covered.contains(&c.script())) {
        return None;
    }
    let glyphs: Vec<_> = characters().filter_map(|c| draw_glyph(font_with(c)?, c)).collect();
    let stack = proto::Stack { name: name.into(), range: format!("{start}-{end}"), glyphs };
    (!stack.glyphs.is_empty()).then(|| proto::Range { stacks: vec![stack] }.encode_to_vec())
}

fn draw_glyph(font: &FontArc, c: char) -> Option<proto::Glyph> {
    /// Only a broken font has glyphs this large.
    const MAX_PIXELS: usize = 255;
    let blank = proto::Glyph { id: c.into(), advance: advance(font, c)?, top: -ASCENT, ..Default::default() };
    let scale = EM_PIXELS * font.height_unscaled() / font.units_per_em()?;
    let Some(outline) = font.outline_glyph(font.glyph_id(c).with_scale(scale)) else { return Some(blank) };
    let bounds = outline.px_bounds();
    let (width, height) = (bounds.width() as usize, bounds.height() as usize);
    if width.min(height) == 0 || width.max(height) > MAX_PIXELS {
        return Some(blank);
    }
    let mut alpha = vec![0; width * height];
    outline.draw(|x, y, coverage| alpha[y as usize * width + x as usize] = (coverage * 255.0).round() as u8);
    let field = BitmapGlyph::from_unbuffered(&alpha, width, height, BORDER).ok()?.render_sdf(RADIUS);
    Some(proto::Glyph {
        bitmap: clamp_to_u8(&field, CUTOFF).ok(),
        width: width as u32,
        height: height as u32,
        left: bounds.min.x as i32,
        top: -bounds.min.y as i32 - ASCENT,
        ..blank
    })
}
