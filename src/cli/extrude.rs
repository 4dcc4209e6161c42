//! `lccview extrude`.

use super::terminal::{print, warn, with_progress};
use crate::ExtrudeOptions;
use crate::base::error::Result;
use crate::base::text::{counted, printable};
use crate::extrude::extrude_plans;
use crate::formats::plans::Plans;
use crate::model::Format;
use std::path::PathBuf;

/// Make block buildings that share their walls from footprints or floor plans, in 3 or more dimensions
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  lccview extrude footprints.shp --height height -o city.json\n  lccview extrude footprints.geojson --height 9 --along time=built:demolished -o city4d.json"
)]
pub(super) struct Extrude {
    /// A GeoJSON file, a GeoPackage or a Shapefile, also zipped
    plans: PathBuf,
    /// The layer of a GeoPackage, or the file in a zip archive without its ending [default: the first]
    #[arg(long, value_name = "NAME")]
    layer: Option<String>,
    /// The reference system, such as EPSG:28992, in place of what the file says
    #[arg(long, value_name = "SYSTEM")]
    crs: Option<String>,
    /// The file to write; its ending chooses the format
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
    /// The height above the base: an attribute or a number, with fallbacks and factors as in height,levels*3
    #[arg(long, value_name = "H", required_unless_present_any = ["storey", "top"], allow_negative_numbers = true)]
    height: Option<String>,
    /// The level of the floor: as the height, or z for the outline's own [default: 0]
    #[arg(long, value_name = "B", allow_negative_numbers = true)]
    base: Option<String>,
    /// The level of the roof, in place of a height
    #[arg(long, value_name = "T", allow_negative_numbers = true, conflicts_with = "height")]
    top: Option<String>,
    /// The attribute that names a room's storey
    #[arg(long, value_name = "ATTRIBUTE", requires = "elevations")]
    storey: Option<String>,
    /// A CSV table of storey, elevation and optionally height
    #[arg(long, value_name = "FILE", requires = "storey")]
    elevations: Option<PathBuf>,
    /// Add an axis; FROM and TO are attributes or numbers, and an empty TO stays open. May be repeated
    #[arg(long, value_name = "NAME=FROM:TO")]
    along: Vec<String>,
    /// Snap to this many decimals of a metre
    #[arg(short, long, value_name = "DIGITS", default_value_t = 3)]
    precision: u8,
}

impl Extrude {
    pub fn run(self) -> Result<()> {
        let Self { plans, output, height, base, top, storey, elevations, along, precision, layer, crs } =
            self;
        let (format, options) = (
            Format::of(&output)?,
            ExtrudeOptions {
                height,
                base,
                top,
                storeys: storey.zip(elevations),
                along,
                precision,
                layer,
                crs,
            },
        );
        let model = with_progress(|progress| {
            extrude_plans(&Plans::read(&plans, options.layer.as_deref(), progress)?, &options, progress)
        })?;
        warn(model.warnings());
        warn(&model.save_as(&output, format)?);
        let (objects, darts) =
            (counted(model.city.objects().len(), "object"), counted(model.map().len(), "dart"));
        let dimension = model.map().dimension();
        // The process ends here, and frees a large model faster than its parts would one by one.
        std::mem::forget(model);
        print(|out| {
            writeln!(
                out,
                "{}: {objects}, {darts} in {}D",
                printable(&output.display().to_string()),
                dimension
            )
        })
    }
}
