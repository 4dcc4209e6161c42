//! `lccview FILE` and `lccview screenshot`, which share their flags.

use super::loading::{Loading, parse_axis_value};
use super::terminal::{warn, with_progress};
use crate::LoadOptions;
use crate::base::error::{Error, Result};
use crate::document::SavedView;
use crate::document::{Document, Opening, Origin};
use crate::scene::coloring::Coloring;
use crate::scene::display::{Only, Section};
use crate::viewer::render::picture::{LARGEST_SIDE, Picture};
use crate::viewer::render::{Canvas, Gpu};
use crate::viewer::{LIGHT_BACKGROUND, window};
use glam::{DVec3, UVec2};
use std::path::PathBuf;

#[derive(clap::Args)]
pub(super) struct Window {
    /// City models or folders, shown as one model; - is standard input
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Show the sample town
    #[arg(long, conflicts_with = "files")]
    sample: bool,
    /// volume, semantic, object, type, kind, component, consistency, change, validity, appearance[:THEME], measure:NAME or attribute:NAME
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
            Some(new) => {
                Origin::Compared(Box::new([old, Origin::Files(vec![new.clone()])]), Default::default())
            }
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
    /// Draw a scale bar into the picture
    #[arg(long)]
    scale_bar: bool,
    /// Draw a north arrow into the picture
    #[arg(long)]
    north_arrow: bool,
    /// Look north, east, south, west or down, or AZIMUTH,DIP in degrees
    #[arg(long, value_name = "DIRECTION", value_parser = parse_direction, allow_hyphen_values = true)]
    look: Option<[f64; 2]>,
    /// Cut away what is beyond a coordinate: z=12.5 keeps what is lower, -x=85000 what is further east
    #[arg(long, value_name = "AXIS=VALUE", value_parser = parse_section, allow_hyphen_values = true)]
    section: Option<(DVec3, f64)>,
    /// Make all but the selection see-through
    #[arg(long)]
    xray: bool,
    /// Leave corners and narrow spaces as light as the rest
    #[arg(long)]
    no_shadows: bool,
    #[command(flatten)]
    viewing: Window,
}

/// The azimuth clockwise from north, and the dip below the horizon.
fn parse_direction(text: &str) -> Result<[f64; 2], &'static str> {
    let named = [
        ("north", [0.0, 0.0]),
        ("east", [90.0, 0.0]),
        ("south", [180.0, 0.0]),
        ("west", [270.0, 0.0]),
        ("down", [0.0, 90.0]),
    ];
    let angle = |text: &str, most: f64| text.trim().parse().ok().filter(|angle: &f64| angle.abs() <= most);
    let angles =
        || text.split_once(',').and_then(|(azimuth, dip)| Some([angle(azimuth, 360.0)?, angle(dip, 90.0)?]));
    named
        .iter()
        .find(|own| own.0 == text)
        .map(|own| own.1)
        .or_else(angles)
        .ok_or("expected north, east, south, west, down, or two angles such as 30,45")
}

fn parse_section(text: &str) -> Result<(DVec3, f64), &'static str> {
    let (name, value) =
        parse_axis_value(text).map_err(|_| "expected an axis and a coordinate, such as z=12.5")?;
    let axis = ["x", "y", "z"]
        .iter()
        .position(|&axis| axis == name.trim_start_matches('-'))
        .filter(|_| value.is_finite());
    let sign = if name.starts_with('-') { -1.0 } else { 1.0 };
    Ok((DVec3::AXES[axis.ok_or("expected x, y or z, with or without a minus, and a number")?] * sign, value))
}

impl Screenshot {
    fn arrange(&self, document: &mut Document) {
        let stage = &mut document.stage;
        stage.filter.xray |= self.xray;
        stage.display.no_shadows |= self.no_shadows;
        if let Some([azimuth, dip]) = self.look {
            (stage.camera.yaw, stage.camera.pitch, document.needs_fit) =
                (-azimuth.to_radians(), dip.to_radians(), true);
        }
        if let Some((normal, value)) = self.section {
            // The coordinate is the file's, which may be a degree.
            let city = stage.scene.city();
            let in_metres = |real: DVec3| city.frame().map_or(real, |frame| frame.metres_from_file(real));
            let real = DVec3::select(
                normal.cmpne(DVec3::ZERO),
                DVec3::splat(value),
                city.file_from_metres(stage.scene.bounds.centre()),
            );
            let normal = (in_metres(real + normal) - in_metres(real)).normalize_or(normal);
            stage.display.section = Some(Section { point: in_metres(real).into(), normal: normal.into() });
        }
    }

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
        if opening.view.is_some() && document.needs_fit {
            eprintln!("warning: the view looks at a place far from this model, so its camera is not used");
        }
        self.arrange(&mut document);
        document.fit_once(size.as_dvec2());
        Picture {
            frame: document.stage.frame(),
            canvas,
            legend: self.legend.then(|| document.stage.legend()),
            has_scale_bar: self.scale_bar,
            has_north_arrow: self.north_arrow,
        }
        .save(Gpu::headless()?, &self.output)
    }
}
