//! The devices at which a section can start.

use serde::{Deserialize, Serialize};

/// All but a `Switch` open by themselves for a failure below them.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Device {
    Breaker,
    Recloser,
    Sectionaliser,
    Fuse,
    Switch,
}

/// Each device's usual English and Portuguese names, as plain lower-case letters.
const NAMES: [(Device, &str); 5] = [
    (
        Device::Breaker,
        "breaker circuitbreaker feederbreaker cb brk bkr relay disjuntor dj disjuntoralimentador",
    ),
    (
        Device::Recloser,
        "recloser autorecloser automaticrecloser circuitrecloser acr rec rcl religador \
         religadora religadorautomatico rl",
    ),
    (
        Device::Sectionaliser,
        "sectionaliser sectionalizer seccionalizador seccionalizadora secionalizador",
    ),
    (
        Device::Fuse,
        "fuse fuses fused cutout fusecutout fusedcutout dropout dropoutfuse fuseswitch fu \
         fusivel chavefusivel elofusivel cf",
    ),
    (
        Device::Switch,
        "switch sw disconnect disconnector disconnectswitch disconnectingswitch isolator \
         isolatingswitch loadbreak loadbreakswitch loadswitch lbs airbreakswitch airswitch abs \
         gangswitch knifeswitch manualswitch remoteswitch sectionalisingswitch \
         sectionalizingswitch tie tieswitch blade solidblade chave faca chavefaca seccionadora \
         seccionador secionadora chaveseccionadora chavesecionadora chaveaoleo",
    ),
];

impl Device {
    /// The device that goes by this name, whatever its case, accents and spacing.
    pub fn named(name: &str) -> Option<Self> {
        if let Some((device, _)) = NAMES.iter().find(|(device, _)| device.name() == name) {
            return Some(*device);
        }
        let mut plain = deunicode::deunicode(name).to_ascii_lowercase();
        plain.retain(|letter| letter.is_ascii_alphanumeric());
        let found = NAMES.iter().find(|(_, names)| names.split(' ').any(|known| known == plain));
        found.map(|(device, _)| *device)
    }

    /// As the column `device_type` has it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Breaker => "breaker",
            Self::Recloser => "recloser",
            Self::Sectionaliser => "sectionaliser",
            Self::Fuse => "fuse",
            Self::Switch => "switch",
        }
    }
}
