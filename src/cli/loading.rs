//! The flags that every command has for loading a model.

use super::terminal::{warn, with_progress};
use crate::base::error::Result;
use crate::{AxisOrder, LoadOptions, Model, Rules, model};
use std::path::PathBuf;

#[derive(clap::Args)]
#[command(next_help_heading = "Loading")]
pub(super) struct Loading {
    /// How polygons are sewn
    #[arg(long, value_enum, default_value_t, hide_possible_values = false)]
    rules: Rules,
    /// Points are one if they round to the same decimals of a metre
    #[arg(short, long, value_name = "DIGITS", default_value_t = 3, value_parser = clap::value_parser!(u8).range(0..=9))]
    precision: u8,
    /// Level of detail: best, all, or one such as 2 or 2.2
    #[arg(long, alias = "only-lod", default_value = "best")]
    lod: String,
    /// Never sew the edges of one object to another
    #[arg(long)]
    per_object: bool,
    /// Ignore a stored complex
    #[arg(long)]
    rebuild: bool,
    /// Keep only the objects whose id contains TEXT
    #[arg(short, long, value_name = "TEXT")]
    filter: Option<String>,
    /// Keep only the objects that reach into this box
    #[arg(long, value_name = "X0,Y0,X1,Y1", allow_hyphen_values = true, value_parser = parse_box)]
    bbox: Option<[f64; 4]>,
    /// Whether the coordinates are degrees, and in which order
    #[arg(long, value_enum, value_name = "ORDER", default_value_t)]
    axis_order: AxisOrder,
    /// The reference system, such as EPSG:7415, for files that name none or the wrong one
    #[arg(long, value_name = "SYSTEM")]
    crs: Option<String>,
    /// The axis that points up; meshes from Blender often have y
    #[arg(long, value_name = "AXIS", value_parser = ["y", "z"], default_value = "z")]
    up: String,
}

fn parse_box(text: &str) -> Result<[f64; 4], &'static str> {
    let numbers: Option<Vec<f64>> =
        text.split(',').map(|number| number.trim().parse().ok().filter(|n: &f64| n.is_finite())).collect();
    numbers.and_then(|numbers| numbers.try_into().ok()).ok_or("expected four numbers with commas between")
}

pub(super) fn parse_axis_value(text: &str) -> Result<(String, f64), &'static str> {
    let parts = text
        .rsplit_once('=')
        .and_then(|(name, value)| Some((name.trim().to_owned(), value.trim().parse().ok()?)));
    parts.ok_or("expected NAME=VALUE, such as time=1970")
}

impl Loading {
    pub fn options(&self) -> LoadOptions {
        let Self { rules, precision, per_object, rebuild, bbox, axis_order, .. } = *self;
        LoadOptions {
            rules,
            precision,
            per_object,
            rebuild,
            bbox,
            axis_order,
            crs: self.crs.clone(),
            y_up: self.up == "y",
            lod: self.lod.clone(),
            filter: self.filter.clone(),
            ..LoadOptions::default()
        }
    }
}

/// The files of a command, and how to load them.
#[derive(clap::Args)]
pub(super) struct Source {
    /// CityJSON, CityJSONSeq, FlatCityBuf, CityGML, 3map, OFF, OBJ or 3D Shapefiles, folders or zip archives, as one model; - is standard input
    #[arg(value_name = "FILE", required = true)]
    pub files: Vec<PathBuf>,
    /// Take the 3D slice of a 4D or 5D model at this value of an axis
    #[arg(long, value_name = "NAME=VALUE", value_parser = parse_axis_value)]
    pub at: Vec<(String, f64)>,
    #[command(flatten)]
    pub loading: Loading,
}

impl Source {
    pub fn load(&self) -> Result<Model> {
        self.load_with(&self.loading.options())
    }

    /// For a command that looks at three dimensions only.
    pub fn load_3d(&self) -> Result<Model> {
        self.load().inspect(|model| warn(&model.source().warning_of_extra_axes()))
    }

    /// The city of some files without its complex, or that of the slice that is asked for.
    pub fn read(&self, files: &[PathBuf]) -> Result<model::Source> {
        self.sliced(with_progress(|progress| model::Source::read(files, &self.loading.options(), progress))?)
    }

    pub fn sliced(&self, source: model::Source) -> Result<model::Source> {
        if self.at.is_empty() {
            warn(&source.warning_of_extra_axes());
            return Ok(source);
        }
        let whole = with_progress(|progress| source.build(&self.loading.options(), progress))?;
        Ok(whole.slice(&self.axis_values())?.source().clone())
    }

    fn axis_values(&self) -> Vec<(&str, f64)> {
        self.at.iter().map(|(name, value)| (name.as_str(), *value)).collect()
    }

    pub fn load_with(&self, options: &LoadOptions) -> Result<Model> {
        let mut model = with_progress(|progress| Model::load(&self.files, options, progress))?;

        if !self.at.is_empty() {
            model = model.slice(&self.axis_values())?;
        }
        warn(model.warnings());
        Ok(model)
    }
}
