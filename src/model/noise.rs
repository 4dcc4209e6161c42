//! Removing noise: polygons without area, and those that stand alone.

use super::Model;
use crate::base::error::{Error, Result};
use crate::base::progress::Progress;
use crate::city::choice::LodChoice;
use crate::city::patch::Patch;
use crate::lcc::{Complex, Rules, Sewing};

impl Model {
    /// The patches that remove the noise. What is noise is settled anew, for every LoD and by the
    /// geometric rules, as the model's own complex may have left sound polygons out.
    pub(crate) fn noise_patches(&self, progress: &Progress) -> Result<Vec<Patch>> {
        let city = &*self.city;
        let choice = city.choose(self.choice.objects.clone(), LodChoice::All).map_err(Error::request)?;
        let sewing = Sewing { rules: Rules::Geometric, per_object: false, precision: self.options.precision };
        let complex = Complex::reconstruct(city, &choice, sewing, progress)?;

        // A polygon without any face has collapsed to a point.
        let mut is_sound = vec![false; city.polygon_count()];
        let sewn = complex.face_ids().filter(|&face| !complex.volume(complex.volume_of(face)).is_noise());
        for face in sewn.chain(complex.turned_faces(city, &choice, sewing)) {
            is_sound[complex.face(face).polygon as usize] = true;
        }
        let mut patches = Vec::new();
        for &used in choice.geometries.iter().filter(|&&used| city.geometry(used).kind.has_polygons()) {
            let own = &is_sound[city.polygons_of(city.geometry(used))];
            if own.contains(&false) {
                let mut body = city.body(used).into_owned();
                body.retain(|position| own[position]);
                patches.push(Patch::set(city.address_of(used), body));
            }
        }
        Ok(patches)
    }

    pub(crate) fn without_noise(&self, progress: &Progress) -> Result<Self> {
        let mut edits = self.city.edits().clone();
        edits.apply_all(self.noise_patches(progress)?);
        self.with_edits(edits, progress)
    }
}
