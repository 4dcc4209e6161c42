//! `lccview convert`, which also takes the flags of cityjson2lcc.

use super::loading::Source;
use super::terminal::{warn, with_progress};
use crate::LoadOptions;
use crate::base::error::Result;
use crate::document::{Document, Opening, Origin};
use crate::formats::cityjson::write::Layout;
use crate::formats::output::ending;
use crate::model::Format;
use crate::scene::coloring::Coloring;
use crate::scene::gltf;
use std::ffi::OsString;
use std::path::PathBuf;

/// Save a model as CityJSON with its topology (+darts), CityJSONSeq, 3map, OFF, OBJ or glTF; also reprojected
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  lccview convert city.gml -o city.json\n  lccview convert city.json -n darts.json -o city.3map -off city.off"
)]
#[command(group = clap::ArgGroup::new("result").required(true).multiple(true))]
pub(super) struct Convert {
    /// The file to write; its ending chooses the format. May be repeated
    #[arg(short, long, value_name = "OUT", group = "result")]
    output: Vec<PathBuf>,
    /// Write CityJSON, whatever the name
    #[arg(short = 'n', value_name = "OUT.json", group = "result")]
    cityjson: Option<PathBuf>,
    /// Write OFF, whatever the name; also spelled -off
    #[arg(long, value_name = "OUT.off", group = "result")]
    off: Option<PathBuf>,
    /// Print the statistics too
    #[arg(long, group = "result")]
    show_statistics: bool,
    /// Leave out zero-area cells and lone faces
    #[arg(long)]
    without_noise: bool,
    /// Transform the model into this reference system, such as EPSG:25832; heights keep their datum
    #[arg(long, value_name = "SYSTEM")]
    to_crs: Option<String>,
    /// The colours of a .glb file, as for screenshot [default: volume]
    #[arg(long, value_name = "COLOURING")]
    color_by: Option<Coloring>,
    /// Skip this many objects, in the order of their ids
    #[arg(short, long)]
    start: Option<usize>,
    /// Take only this many objects
    #[arg(short, long)]
    count: Option<usize>,
    /// The same as --per-object
    #[arg(short = 'i')]
    index_per_object: bool,
    #[command(flatten)]
    source: Source,
}

/// Respells cityjson2lcc's `-off`, which would otherwise read as `-o ff`.
pub(super) fn with_long_flags(mut arguments: Vec<OsString>) -> Vec<OsString> {
    if arguments.get(1).is_some_and(|command| command == "convert") {
        arguments
            .iter_mut()
            .filter(|argument| *argument == "-off")
            .for_each(|argument| *argument = "--off".into());
    }
    arguments
}

impl Convert {
    pub fn run(self) -> Result<()> {
        let (meshes, others): (Vec<_>, Vec<_>) = self.output.iter().partition(|path| ending(path) == "glb");
        let mut outputs =
            others.into_iter().map(|path| Ok((path, Format::of(path)?))).collect::<Result<Vec<_>>>()?;
        outputs.extend(
            self.cityjson
                .iter()
                .map(|path| (path, Format::CityJson(Layout::Document)))
                .chain(self.off.iter().map(|path| (path, Format::Off))),
        );
        let (options, start) = (self.source.loading.options(), self.start.unwrap_or(0));
        let positions =
            self.start.or(self.count).map(|_| start..start.saturating_add(self.count.unwrap_or(usize::MAX)));
        let mut model = self.source.load_with(&LoadOptions {
            positions,
            target_crs: self.to_crs.clone(),
            per_object: options.per_object || self.index_per_object,
            ..options
        })?;
        if self.without_noise {
            model = with_progress(|progress| model.without_noise(progress))?;
        }
        for (path, format) in outputs {
            warn(&with_progress(|progress| {
                progress.stage("Saving", 1).and_then(|()| model.save_as(path, format))
            })?);
        }
        if self.show_statistics {
            super::stats::print_table(&model)?;
        }
        if meshes.is_empty() {
            return Ok(());
        }
        let (origin, options) = (Origin::Files(self.source.files.clone()), model.options.clone());
        let opening = Opening { coloring: self.color_by, ..Opening::default() };
        let mut stage = with_progress(|progress| {
            Document::show(origin, &options, model.into(), None, &opening, progress)
        })?
        .stage;
        let styles = stage.styles();
        meshes.into_iter().try_for_each(|path| gltf::save(&stage.scene, &styles, path))
    }
}
