//! `lccview FILE` and `lccview screenshot`, which share their flags.

use super::loading::{Loading, parse_axis_value};
use super::terminal::{warn, with_progress};
use crate::base::error::{Error, Result};
use crate::document::SavedView;
use crate::document::{Document, Opening, Origin};
use crate::scene::coloring::Coloring;
use crate::scene::display::Only;
use crate::viewer::render::picture::{LARGEST_SIDE, Picture};
use crate::viewer::render::{Canvas, Gpu};
use crate::viewer::{LIGHT_BACKGROUND, window};
use crate::{CompareOptions, LoadOptions};
use glam::UVec2;
use std::path::PathBuf;

#[derive(clap::Args)]
pub(super) struct Window {
    /// City models or folders, shown as one model; - is standard input
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Show the sample town
    #[arg(long, conflicts_with = "files")]
    sample: bool,
    /// volume, semantic, object, type, kind, component, consistency, change, appearance[:THEME] or attribute:NAME
    #[arg(long, value_name = "WHAT", help_heading = "Viewing")]
    color_by: Option<Coloring>,
    /// Hide everything else
    #[arg(long, value_enum, value_name = "WHAT", help_heading = "Viewing")]
    only: Option<Only>,
    /// Select and frame a city object
    #[arg(long, value_name = "ID", help_heading = "Viewing")]
    select: Option<String>,
    /// In pixels
    #[arg(long, value_name = "WxH", value_parser = parse_size, help_heading = "Viewing")]
    size: Option<UVec2>,
    /// #RRGGBB, white, black, grey or transparent
    #[arg(long, value_name = "COLOR", value_parser = parse_color, help_heading = "Viewing")]
    background: Option<[u8; 4]>,
    /// Replay a view that was saved in the window, with its LoD, rules and precision
    #[arg(long, value_name = "FILE", help_heading = "Viewing")]
    view: Option<PathBuf>,
    /// Show the 3D slice of a 4D or 5D model at this value of an axis
    #[arg(long, value_name = "NAME=VALUE", value_parser = parse_axis_value, help_heading = "Viewing")]
    at: Vec<(String, f64)>,
    /// Show what changed from FILE to this version
    #[arg(long, value_name = "NEW", help_heading = "Viewing")]
    compare: Option<PathBuf>,
    #[command(flatten)]
    loading: Loading,
}

fn parse_size(text: &str) -> Result<UVec2, String> {
    let side = |text: &str| text.trim().parse().ok().filter(|side| (1..=LARGEST_SIDE).contains(side));
    let size = text
        .split_once(['x', 'X', '×'])
        .and_then(|(width, height)| Some(UVec2::new(side(width)?, side(height)?)));
    size.ok_or(format!("expected a width and a height from 1 to {LARGEST_SIDE}, such as 1920x1080"))
}

fn parse_color(text: &str) -> Result<[u8; 4], &'static str> {
    let digits = match text.to_lowercase().trim_start_matches('#') {
        "transparent" => return Ok([0; 4]),
        "white" => "ffffff".into(),
        "black" => "000000".into(),
        "grey" | "gray" => "808080".into(),
        short if short.len() == 3 => short.chars().flat_map(|digit| [digit; 2]).collect(),
        digits => digits.to_owned(),
    };
    let color = u32::from_str_radix(&digits, 16).ok().filter(|_| digits.len() == 6);
    color
        .map(|color| (color << 8 | 255).to_be_bytes())
        .ok_or("expected #RRGGBB, white, black, grey or transparent")
}

impl Window {
    fn request(&self) -> Result<(Option<Origin>, LoadOptions, Opening)> {
        let view = self.view.as_deref().map(SavedView::read).transpose()?;
        let options = view
            .as_ref()
            .map_or_else(|| self.loading.options(), |view| view.load_options(&self.loading.options()));
        let origin = (!self.files.is_empty())
            .then(|| Origin::Files(self.files.clone()))
            .or(self.sample.then_some(Origin::Sample));
        let origin = origin.map(|old| match &self.compare {
            Some(new) => Origin::Compared(
                Box::new([old, Origin::Files(vec![new.clone()])]),
                None,
                CompareOptions::default(),
            ),
            None => old,
        });
        let (coloring, select) = (self.color_by.clone(), self.select.clone());
        Ok((
            origin,
            options,
            Opening { view, coloring, only: self.only, select, at: self.at.clone(), lenient: false },
        ))
    }

    pub fn run(self) -> Result<()> {
        let (origin, options, opening) = self.request()?;
        window::run(self.size, |app| {
            (app.options, app.state.background) = (options, self.background);
            match origin {
                Some(Origin::Files(paths)) => app.open(paths, opening),
                Some(origin) => app.load(origin, opening),
                None => {}
            }
        })
    }
}

/// Save a picture of a model; no display is needed
#[derive(clap::Args)]
#[command(after_help = "Example:\n  lccview screenshot city.json --color-by semantic --legend -o city.png")]
pub(super) struct Screenshot {
    /// The PNG file to write
    #[arg(short, long, value_name = "OUT.png")]
    output: PathBuf,
    /// Draw the legend into the picture
    #[arg(long)]
    legend: bool,
    #[command(flatten)]
    viewing: Window,
}

impl Screenshot {
    pub fn run(self) -> Result<()> {
        let (origin, options, opening) = self.viewing.request()?;
        let origin = origin.ok_or_else(|| Error::request("a screenshot needs a FILE, or --sample"))?;
        if !self.output.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("png")) {
            return Err(Error::file(self.output.display(), "pictures are PNG, so the name must end in .png"));
        }
        let mut document = with_progress(|progress| Document::open(origin, &options, &opening, progress))?;
        warn(document.whole.warnings());
        warn(&document.stage.paint().warnings.0);
        let size = self.viewing.size.unwrap_or(UVec2::new(1600, 1000));
        // Lines and the legend grow with a large picture.
        let canvas = Canvas {
            size,
            scale: (f64::from(size.min_element()) / 1000.0).max(1.0),
            background: self.viewing.background.unwrap_or(LIGHT_BACKGROUND),
        };
        document.fit_once(size.as_dvec2());
        Picture {
            frame: document.stage.frame(),
            canvas,
            legend: self.legend.then(|| document.stage.legend()),
        }
        .save(Gpu::headless()?, &self.output)
    }
}
