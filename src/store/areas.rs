//! Areas with their limits and their feeders.

use std::collections::BTreeMap;

use super::Store;
use crate::error::Result;
use crate::model::area::Area;

impl Store {
    /// What people call each area that has a code.
    pub fn area_titles(&self) -> Result<BTreeMap<String, String>> {
        let sql = "SELECT area, name FROM areas WHERE name NOT NULL";
        Ok(self.rows(sql, [], |row| Ok((row.get(0)?, row.get(1)?)))?.into_iter().collect())
    }

    /// The rows of the `areas` table in order, each with the names of its feeders. Which of those
    /// are planned is left to the caller.
    pub fn areas_with_feeders(&self) -> Result<Vec<(Area, Vec<String>)>> {
        let sql = "SELECT area, name, saifi_limit, saidi_limit FROM areas ORDER BY area";
        let mut areas = self.rows(sql, [], |row| {
            let (area, name) = (row.get(0)?, row.get(1)?);
            let (saifi_limit, saidi_limit) = (row.get(2)?, row.get(3)?);
            Ok((Area { area, name, saifi_limit, saidi_limit, feeders: Vec::new() }, Vec::new()))
        })?;
        let sql = "SELECT area, feeder FROM feeders WHERE area IS NOT NULL ORDER BY feeder";
        for (area, feeder) in
            self.rows(sql, [], |row| Ok((row.get::<_, String>(0)?, row.get(1)?)))?
        {
            if let Ok(place) = areas.binary_search_by(|(known, _)| known.area.cmp(&area)) {
                areas[place].1.push(feeder);
            }
        }
        Ok(areas)
    }
}
