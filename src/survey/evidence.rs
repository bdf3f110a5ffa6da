/// What ties a name to an area. Those that compete for a polygon come first, from the weakest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Evidence {
    CentreLine,
    Inside,
    /// The polygon is as large as the point states, or as the one that it was made from.
    Area,
    Id,
    RiverLine,

    // For a face.
    OnlyPoint,
    Codes,
    Waters,
    PointOffshore,
    Antimeridian,
    OtherZoom,
    OpenWater,
}
