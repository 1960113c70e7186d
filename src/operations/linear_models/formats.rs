//! The two file formats that every solver reads.

use std::io::{Result, Write};

use crate::plan::distribution::published::linear::{Model, Sense};

/// Some readers of LP files take no more than 255 characters a line.
const TERMS_IN_A_LINE: usize = 3;

/// Free MPS, with `notes` as comments at the top.
pub fn write_mps(model: &Model, notes: &[String], out: &mut dyn Write) -> Result<()> {
    notes.iter().try_for_each(|note| writeln!(out, "* {note}"))?;
    writeln!(out, "NAME gridkeep\nROWS\n N objective")?;
    let mut entries = vec![Vec::new(); model.columns.len()];
    for (index, row) in model.rows.iter().enumerate() {
        writeln!(out, " {} {}", if row.sense == Sense::Equal { 'E' } else { 'L' }, row.name)?;
        row.terms.iter().for_each(|&(column, factor)| entries[column].push((index, factor)));
    }
    writeln!(out, "COLUMNS")?;
    for is_binary in [true, false] {
        if is_binary {
            writeln!(out, "    MARKER 'MARKER' 'INTORG'")?;
        }
        for (column, entries) in
            model.columns.iter().zip(&entries).filter(|(one, _)| one.is_binary == is_binary)
        {
            if column.objective != 0.0 || entries.is_empty() {
                writeln!(out, "    {} objective {:?}", column.name, column.objective)?;
            }
            for (row, factor) in entries {
                writeln!(out, "    {} {} {factor:?}", column.name, model.rows[*row].name)?;
            }
        }
        if is_binary {
            writeln!(out, "    MARKER 'MARKER' 'INTEND'")?;
        }
    }
    writeln!(out, "RHS")?;
    for row in model.rows.iter().filter(|row| row.bound != 0.0) {
        writeln!(out, "    RHS {} {:?}", row.name, row.bound)?;
    }
    writeln!(out, "BOUNDS")?;
    for column in model.columns.iter().filter(|column| column.is_binary) {
        writeln!(out, " UP BOUND {} 1", column.name)?;
    }
    writeln!(out, "ENDATA")
}

/// CPLEX's LP format, with `notes` as comments at the top.
pub fn write_lp(model: &Model, notes: &[String], out: &mut dyn Write) -> Result<()> {
    notes.iter().try_for_each(|note| writeln!(out, "\\ {note}"))?;
    write!(out, "Minimize\n objective:")?;
    let objective = model.columns.iter().map(|column| column.objective).enumerate();
    write_sum(model, &objective.filter(|(_, factor)| *factor != 0.0).collect::<Vec<_>>(), out)?;
    writeln!(out, "\nSubject To")?;
    for row in &model.rows {
        write!(out, " {}:", row.name)?;
        write_sum(model, &row.terms, out)?;
        writeln!(out, " {} {:?}", if row.sense == Sense::Equal { "=" } else { "<=" }, row.bound)?;
    }
    writeln!(out, "Binaries")?;
    for column in model.columns.iter().filter(|column| column.is_binary) {
        writeln!(out, " {}", column.name)?;
    }
    writeln!(out, "End")
}

fn write_sum(model: &Model, terms: &[(usize, f64)], out: &mut dyn Write) -> Result<()> {
    // The format has no empty sum.
    let terms = if terms.is_empty() { &[(0, 0.0)] } else { terms };
    for (index, (column, factor)) in terms.iter().enumerate() {
        if index > 0 && index.is_multiple_of(TERMS_IN_A_LINE) {
            write!(out, "\n   ")?;
        }
        write!(
            out,
            " {} {:?} {}",
            if *factor < 0.0 { '-' } else { '+' },
            factor.abs(),
            model.columns[*column].name
        )?;
    }
    Ok(())
}
