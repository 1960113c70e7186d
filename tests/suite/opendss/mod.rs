//! Feeders from OpenDSS models.

mod as_shipped;
mod importing;
mod limits;
mod reading;

use gridkeep::error::Result;
use gridkeep::import::network::Traced;
use gridkeep::import::opendss::{self, Choices};
use gridkeep::progress::Progress;

use crate::support::Scratch;

/// A trunk of rate 0.04 with 10 customers, and a fused lateral of rate 0.02 with 30: SAIFI 0.055.
const SMALL: &str = "\
New Circuit.town bus1=source
New Line.exit bus1=source bus2=a length=9 units=km
New Line.trunk bus1=a bus2=b length=2 units=km
New Line.lateral bus1=b.1 bus2=c.1 length=1 units=km
New Relay.breaker MonitoredObj=Line.trunk
New Fuse.f1 Line.lateral 1
New Load.village bus1=b NumCust=10
New Load.farms bus1=c.1 NumCust=30
";

fn read_in(scratch: &Scratch, model: impl AsRef<[u8]>) -> Result<Traced> {
    scratch.write("master.dss", model);
    opendss::read(&scratch.path("master.dss"), &Choices::default(), &Progress::default())
}

fn small_with(more: &str) -> Result<Traced> {
    read_in(&Scratch::new(), format!("{SMALL}{more}"))
}

fn refusal(more: &str) -> String {
    small_with(more).unwrap_err().to_string()
}

fn saifi(network: &Traced) -> f64 {
    crate::networks::predicted(network).saifi.unwrap()
}
