//! Several files as one city.

use super::Contents;
use super::input::SIZE_LIMIT;
use crate::base::error::{Error, Result};
use crate::base::progress::Progress;
use crate::city::City;
use crate::geometry::epsg::same_system;

pub(super) struct Joined<'a> {
    /// The reference system of every file, whatever it names.
    system: Option<&'a str>,
    all: Option<Contents>,
    skipped: Vec<Error>,
}

impl<'a> Joined<'a> {
    pub fn in_system(system: Option<&'a str>) -> Self {
        Self { system, all: None, skipped: Vec::new() }
    }

    pub fn add(&mut self, mut next: Contents) -> Result<()> {
        self.system.into_iter().for_each(|name| next.city.set_reference_system(name));
        let Some(all) = &mut self.all else {
            self.all = Some(next);
            return Ok(());
        };
        if all.city.text().len() + next.city.text().len() > SIZE_LIMIT {
            return Err(Error::file(
                next.city.name(),
                "together with the other files it is over the limit of 4 GB",
            ));
        }
        bring_into_system_of(&all.city, &mut next.city);
        all.complex = None;
        all.city.append(next.city);
        Ok(())
    }

    /// For a file that was not asked for by name.
    pub fn add_or_skip(&mut self, next: Result<Contents>, progress: &Progress) -> Result<()> {
        match next {
            Ok(next) => self.add(next),
            Err(error) => progress.advance(0).map(|()| self.skipped.push(error)),
        }
    }

    pub fn finish(self) -> Result<Contents> {
        let Some(mut all) = self.all else {
            return Err(self
                .skipped
                .into_iter()
                .next()
                .unwrap_or_else(|| Error::request("no file was given")));
        };
        for error in &self.skipped {
            all.city.warnings_mut().general("a file in the folder is skipped", error);
        }
        if all.city.files().len() > 1 {
            all.city.make_ids_unique();
        }
        Ok(all)
    }
}

fn bring_into_system_of(first: &City, city: &mut City) {
    let systems = first.reference_system().zip(city.reference_system());
    let Some((target, own)) = systems.filter(|(target, own)| !same_system(target, own)) else { return };
    let detail = format!("{} has {own}, the first file {target}", city.name());
    match city.reproject(target, [city.is_north_first(), first.is_north_first()]) {
        Ok(()) => city
            .warnings_mut()
            .general("the files have different reference systems, and are brought into the first", detail),
        Err(cause) => city.warnings_mut().general(
            "the files have different reference systems and are not reprojected",
            format_args!("{detail}; {cause}"),
        ),
    }
}
