//! The interruption files of ANEEL's open data, in the layouts of 2017 to 2025 and from 2026.

use super::spelling::folded;

const AREA_NAME: &str = "DscConjuntoUnidadeConsumidora";
/// What a utility is called, the shortest first.
const UTILITY: &[&str] =
    &["SigAgente", "NomAgenteRegulado", "NomAgente", "NumCPFCNPJ", "NumCNPJDistribuidora"];

/// For each field, the columns to look for. Those of one entry are joined, and the first entry whose
/// last column the file has is used. Of a cause, any part will do.
const LAYOUT: &[(&str, &[&[&str]])] = &[
    ("start", &[&["DatInicioInterrupcao"]]),
    ("end", &[&["DatFimInterrupcao"]]),
    ("id", &[&["NumOrdemInterrupcao"], &["CodInterrupcao"], &["CodOcorrencia"], &["CodEvento"]]),
    ("customers", &[&["NumUnidadeConsumidora"], &["QtdConsumidoresAfetados"]]),
    ("served", &[&["NumConsumidorConjunto"], &["QtdConsumidoresAtivos"]]),
    // Two areas may share a name, and two substations a feeder code.
    ("area", &[&["IdeConjuntoUnidadeConsumidora"], &["CodConjUnidadeConsumidora"], &[AREA_NAME]]),
    (
        "feeder",
        &[
            &["CodSubestacao", "CodAlimentador"],
            &["DscSubestacaoDistribuicao", "DscAlimentadorSubestacao"],
        ],
    ),
    (
        "cause",
        &[
            &["DscFatoGeradorInterrupcao"],
            &[
                "DscFatoGeradorOrigem",
                "DscFatoGeradorTipo",
                "DscFatoGeradorCausa",
                "DscFatoGeradorDetalhe",
            ],
        ],
    ),
    ("planned", &[&["DscTipoInterrupcao"], &["DscFatoGeradorTipo"]]),
    ("excluded", &[&["IdeMotivoInterrupcao"], &["DscMotivoExpurgo"]]),
];

/// `header` is folded.
pub fn recognises(header: &[String]) -> bool {
    header.iter().any(|name| name == "datiniciointerrupcao")
}

pub fn columns(field: &str, header: &[String]) -> Vec<usize> {
    let place = |column: &&str| header.iter().position(|name| name.eq_ignore_ascii_case(column));
    let entries =
        LAYOUT.iter().filter(|(name, _)| *name == field).flat_map(|(_, entries)| *entries);
    let entries =
        entries.filter(|entry| field == "cause" || entry.last().and_then(place).is_some());
    let mut found = entries.map(|entry| entry.iter().filter_map(place).collect::<Vec<_>>());
    found.find(|columns| !columns.is_empty()).unwrap_or_default()
}

/// These files give the reason for an exclusion, where others say yes or no.
pub fn is_exclusion(reason: &str) -> bool {
    !matches!(folded(reason).as_str(), "" | "0" | "00" | "naohouveexpurgo")
}

/// The columns that say where an outage was, beyond its fields.
#[derive(Debug, Clone, Copy)]
pub struct Whereabouts {
    pub area_name: Option<usize>,
    pub utility: Option<usize>,
    /// The area is read from its code, and not from its name.
    pub has_codes: bool,
}

impl Whereabouts {
    /// `area` is the column that the area is read from.
    pub(super) fn among(header: &[String], area: Option<usize>) -> Self {
        let place = |column: &&str| header.iter().position(|name| folded(name) == folded(column));
        let area_name = place(&AREA_NAME);
        Self { area_name, utility: UTILITY.iter().find_map(place), has_codes: area != area_name }
    }
}
