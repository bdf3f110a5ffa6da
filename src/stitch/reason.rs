/// Why something got no label. Tilesets store these names.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Reason {
    // Of tiles, features and faces, which do not become areas.
    CorruptTile,
    CorruptFeature,
    NoName,
    SeveralNames,
    DoubtfulName,
    OpenOutline,
    NameTooLong,
    Placeholder,
    /// A basemap has the point of a region, and no face for it.
    NoOutline,
    /// A region is too large for a label of its own.
    Outgrown,

    // Of areas.
    /// A correction hides its name.
    Hidden,
    /// A correction leaves its name to the style.
    StyleLabel,
    OutsideZooms,
    NotInStyle,
    /// A deeper zoom may have room for its name.
    TooSmall,
    /// None has.
    Sliver,
    NoRoom,
    /// A larger part of its feature has the name.
    MinorPart,
    /// Its group of islands has the name.
    InGroup,
    /// The same place has the name in a higher layer or kind.
    Duplicate,
    NamesakeNearby,
    /// A view has enough of its kind that matter more.
    Outranked,
}

impl Reason {
    pub fn is_corruption(self) -> bool {
        matches!(self, Reason::CorruptTile | Reason::CorruptFeature)
    }

    /// Stable, because programs read it in the report.
    pub fn key(self) -> &'static str {
        match self {
            Reason::CorruptTile => "corrupt_tile",
            Reason::CorruptFeature => "corrupt_feature",
            Reason::NoName => "no_name",
            Reason::SeveralNames => "several_names",
            Reason::DoubtfulName => "doubtful_name",
            Reason::OpenOutline => "open_outline",
            Reason::NameTooLong => "name_too_long",
            Reason::Placeholder => "placeholder",
            Reason::NoOutline => "no_outline",
            Reason::Hidden => "hidden",
            Reason::StyleLabel => "style_label",
            Reason::OutsideZooms | Reason::Outgrown => "outside_zooms",
            Reason::NotInStyle => "not_in_style",
            Reason::TooSmall => "too_small",
            Reason::Sliver => "sliver",
            Reason::NoRoom => "no_room",
            Reason::MinorPart | Reason::InGroup => "minor_part",
            Reason::Duplicate => "duplicate",
            Reason::NamesakeNearby => "namesake_nearby",
            Reason::Outranked => "outranked",
        }
    }
}
