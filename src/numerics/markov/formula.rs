//! Arithmetic on named values, as in `(1 - p)^2 / inspection_hours`.

/// Also bounds the depth of recursion.
const LONGEST: usize = 500;

#[derive(Debug, Clone)]
pub enum Formula {
    Number(f64),
    /// A place in the values that it is evaluated on.
    Slot(usize),
    Unary(fn(f64) -> f64, Box<Formula>),
    Binary(fn(f64, f64) -> f64, Box<[Formula; 2]>),
}

/// What a formula refers to.
#[derive(Debug, Clone, Copy)]
pub enum Name<'a> {
    Plain(&'a str),
    /// `P(state)`.
    Probability(&'a str),
}

type Parsed = Result<Formula, String>;

impl Formula {
    /// `slot` gives the place of each name, or says why it has none.
    pub fn parse(text: &str, slot: &dyn Fn(Name) -> Result<usize, String>) -> Parsed {
        if text.len() > LONGEST {
            return Err(format!(
                "the formula is over {LONGEST} characters. Move parts of it into parameters"
            ));
        }
        let mut parser = Parser { rest: text, slot };
        let formula = parser.sum()?;
        if parser.rest.trim().is_empty() {
            Ok(formula)
        } else {
            Err(parser.expected("one of + - * / ^"))
        }
    }

    pub fn value(&self, values: &[f64]) -> f64 {
        match self {
            Self::Number(number) => *number,
            Self::Slot(slot) => values[*slot],
            Self::Unary(apply, operand) => apply(operand.value(values)),
            Self::Binary(apply, operands) => {
                apply(operands[0].value(values), operands[1].value(values))
            }
        }
    }

    pub fn slots(&self) -> Vec<usize> {
        match self {
            Self::Number(_) => Vec::new(),
            Self::Slot(slot) => vec![*slot],
            Self::Unary(_, operand) => operand.slots(),
            Self::Binary(_, operands) => operands.iter().flat_map(Self::slots).collect(),
        }
    }

    fn join(self, apply: fn(f64, f64) -> f64, right: Self) -> Self {
        Self::Binary(apply, Box::new([self, right]))
    }
}

pub fn is_name(text: &str) -> bool {
    !text.is_empty()
        && !text.starts_with(|letter: char| letter.is_ascii_digit())
        && text.chars().all(is_in_name)
}

fn is_in_name(letter: char) -> bool {
    letter.is_alphanumeric() || letter == '_'
}

struct Parser<'a> {
    rest: &'a str,
    slot: &'a dyn Fn(Name) -> Result<usize, String>,
}

impl<'a> Parser<'a> {
    fn sum(&mut self) -> Parsed {
        let mut formula = self.product()?;
        while let Some(sign) = self.sign("+-") {
            formula = formula
                .join(if sign == '+' { |a, b| a + b } else { |a, b| a - b }, self.product()?);
        }
        Ok(formula)
    }

    fn product(&mut self) -> Parsed {
        let mut formula = self.power()?;
        while let Some(sign) = self.sign("*/") {
            formula =
                formula.join(if sign == '*' { |a, b| a * b } else { |a, b| a / b }, self.power()?);
        }
        Ok(formula)
    }

    fn power(&mut self) -> Parsed {
        if self.sign("-").is_some() {
            return Ok(Formula::Unary(|value| -value, Box::new(self.power()?)));
        }
        let base = self.atom()?;
        Ok(if self.sign("^").is_some() { base.join(f64::powf, self.power()?) } else { base })
    }

    fn atom(&mut self) -> Parsed {
        if self.sign("(").is_some() {
            return self.sum_before(")");
        }
        if self.rest.starts_with(|letter: char| letter.is_ascii_digit() || letter == '.') {
            let longest = (1..=self.rest.len())
                .rev()
                .find_map(|end| Some((end, self.rest.get(..end)?.parse().ok()?)));
            let (end, number) = longest.ok_or_else(|| self.expected("a number"))?;
            self.take(end);
            return Ok(Formula::Number(number));
        }
        let name =
            self.take(self.rest.find(|letter| !is_in_name(letter)).unwrap_or(self.rest.len()));
        if name.is_empty() {
            return Err(self.expected("a number or a name"));
        }
        if self.sign("(").is_some() {
            self.call(name)
        } else {
            (self.slot)(Name::Plain(name)).map(Formula::Slot)
        }
    }

    fn call(&mut self, function: &str) -> Parsed {
        match function {
            "P" => {
                let state =
                    self.take(self.rest.find(')').ok_or("a bracket after P is not closed")?);
                self.sign(")");
                (self.slot)(Name::Probability(state.trim())).map(Formula::Slot)
            }
            "exp" => Ok(Formula::Unary(f64::exp, Box::new(self.sum_before(")")?))),
            "ln" => Ok(Formula::Unary(f64::ln, Box::new(self.sum_before(")")?))),
            "sqrt" => Ok(Formula::Unary(f64::sqrt, Box::new(self.sum_before(")")?))),
            "min" => Ok(self.sum_before(",")?.join(f64::min, self.sum_before(")")?)),
            "max" => Ok(self.sum_before(",")?.join(f64::max, self.sum_before(")")?)),
            _ => Err(format!(
                "there is no function \"{function}\". Choose one of: exp, ln, sqrt, min, max"
            )),
        }
    }

    fn sum_before(&mut self, end: &str) -> Parsed {
        let formula = self.sum()?;
        self.sign(end).map(|_| formula).ok_or_else(|| self.expected(&format!("\"{end}\"")))
    }

    /// Takes the next character if it is one of `signs`.
    fn sign(&mut self, signs: &str) -> Option<char> {
        self.rest = self.rest.trim_start();
        let sign = self.rest.chars().next().filter(|next| signs.contains(*next))?;
        self.take(1);
        Some(sign)
    }

    fn take(&mut self, bytes: usize) -> &'a str {
        let taken;
        (taken, self.rest) = self.rest.split_at(bytes);
        taken
    }

    fn expected(&self, what: &str) -> String {
        match self.rest.trim() {
            "" => format!("the formula ends where it needs {what}"),
            rest => format!("the formula needs {what} before \"{rest}\""),
        }
    }
}
