//! The interruption files of ANEEL's open data, in the layouts of 2017 to 2025 and from 2026.

use super::spelling::folded;

/// For each field, the columns to look for. Those of one entry are joined, and the first entry that
/// the file has any of is used.
const LAYOUT: &[(&str, &[&[&str]])] = &[
    ("start", &[&["DatInicioInterrupcao"]]),
    ("end", &[&["DatFimInterrupcao"]]),
    ("id", &[&["NumOrdemInterrupcao"], &["CodInterrupcao"], &["CodOcorrencia"], &["CodEvento"]]),
    ("customers", &[&["NumUnidadeConsumidora"], &["QtdConsumidoresAfetados"]]),
    ("served", &[&["NumConsumidorConjunto"], &["QtdConsumidoresAtivos"]]),
    // Two areas may share a name, and two substations a feeder code.
    ("area", &[&["IdeConjuntoUnidadeConsumidora"], &["CodConjUnidadeConsumidora"]]),
    ("feeder", &[&["CodAlimentador"], &["DscSubestacaoDistribuicao", "DscAlimentadorSubestacao"]]),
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
    let mut found = entries.map(|entry| entry.iter().filter_map(place).collect::<Vec<_>>());
    found.find(|columns| !columns.is_empty()).unwrap_or_default()
}

/// These files give the reason for an exclusion, where others say yes or no.
pub fn is_exclusion(reason: &str) -> bool {
    !matches!(folded(reason).as_str(), "" | "0" | "00" | "naohouveexpurgo")
}
