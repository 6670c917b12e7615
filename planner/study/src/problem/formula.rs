//! Formulas in x, y and R, evaluated through libm so that every machine gets the same bits.

use winnow::ascii::{alphanumeric1, float, multispace0};
use winnow::combinator::{
    Infix, Prefix, alt, delimited, expression, opt, peek, preceded, separated,
};
use winnow::error::ContextError;
use winnow::token::one_of;
use winnow::{Parser, Result as Parsed};

use super::functions::{self, ADD, BINARY, Binary, DIVIDE, MULTIPLY, SUBTRACT, UNARY, Unary};
use super::interval::Interval;

const MAX_LENGTH: usize = 2_000;
const MAX_NESTING: usize = 32;

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum FormulaError {
    #[error(
        "is longer than {MAX_LENGTH} characters or nests more than {MAX_NESTING} deep; simplify it"
    )]
    TooLarge,
    #[error("uses `{0}`, which is unknown; use x, y, R, pi, e and the functions {list}", list = function_names())]
    UnknownName(String),
    #[error(
        "cannot be read from character {0} on; check its brackets, operators (2*x, not 2x) and arguments"
    )]
    Syntax(usize),
}

/// A parsed formula.
#[derive(Clone, Debug)]
pub struct Formula(Node);

#[derive(Clone, Debug)]
enum Node {
    Number(f64),
    X,
    Y,
    R,
    Unary(Unary, Box<Node>),
    Binary(Binary, Box<[Node; 2]>),
}

impl From<f64> for Formula {
    fn from(value: f64) -> Self {
        Self(Node::Number(value))
    }
}

impl Formula {
    pub fn parse(text: &str) -> Result<Self, FormulaError> {
        if text.len() > MAX_LENGTH || nesting(text) > MAX_NESTING {
            return Err(FormulaError::TooLarge);
        }
        if let Some(name) = unknown_name(text) {
            return Err(FormulaError::UnknownName(name.to_owned()));
        }
        sum.parse(text).map(Self).map_err(|error| FormulaError::Syntax(error.offset() + 1))
    }

    /// The value at `x`, `y` in the user's coordinates, `r` away from the nearest depot.
    pub fn eval(&self, x: f64, y: f64, r: f64) -> f64 {
        self.0.eval(&[x, y, r])
    }

    /// An interval that holds the value wherever the variables lie in theirs.
    pub fn range(&self, x: Interval, y: Interval, r: Interval) -> Interval {
        self.0.range(&[x, y, r])
    }

    pub fn uses_r(&self) -> bool {
        self.0.uses_r()
    }

    /// The value, if it is the same everywhere.
    pub fn constant(&self) -> Option<f64> {
        match self.0 {
            Node::Number(value) => Some(value),
            _ => None,
        }
    }
}

impl Node {
    fn unary(function: Unary, argument: Self) -> Self {
        match argument {
            Self::Number(value) => Self::Number(function.0(value)),
            argument => Self::Unary(function, Box::new(argument)),
        }
    }

    fn binary(function: Binary, left: Self, right: Self) -> Self {
        match [left, right] {
            [Self::Number(left), Self::Number(right)] => Self::Number(function.0(left, right)),
            arguments => Self::Binary(function, Box::new(arguments)),
        }
    }

    /// The commonest exponents have forms several times faster than `pow`.
    fn power(base: Self, exponent: Self) -> Self {
        match exponent {
            Self::Number(2.0) => Self::unary(functions::SQUARE, base),
            Self::Number(0.5) => Self::unary(functions::ROOT, base),
            Self::Number(-0.5) => Self::unary(functions::INVERSE_ROOT, base),
            exponent => Self::binary(functions::POWER, base, exponent),
        }
    }

    fn eval(&self, at: &[f64; 3]) -> f64 {
        match self {
            Self::Number(value) => *value,
            Self::X => at[0],
            Self::Y => at[1],
            Self::R => at[2],
            Self::Unary(function, argument) => function.0(argument.eval(at)),
            Self::Binary(function, pair) => function.0(pair[0].eval(at), pair[1].eval(at)),
        }
    }

    fn range(&self, over: &[Interval; 3]) -> Interval {
        match self {
            Self::Number(value) => Interval::point(*value),
            Self::X => over[0],
            Self::Y => over[1],
            Self::R => over[2],
            Self::Unary(function, argument) => function.1(argument.range(over)),
            Self::Binary(function, pair) => function.1(pair[0].range(over), pair[1].range(over)),
        }
    }

    fn uses_r(&self) -> bool {
        match self {
            Self::R => true,
            Self::Unary(_, argument) => argument.uses_r(),
            Self::Binary(_, pair) => pair.iter().any(Self::uses_r),
            _ => false,
        }
    }
}

/// A whole expression. A power binds tighter than a sign, so `-x^2` is `-(x^2)`.
fn sum(input: &mut &str) -> Parsed<Node> {
    type Sign<'a> = Prefix<&'a str, Node, ContextError>;
    type Operator<'a> = Infix<&'a str, Node, ContextError>;
    let sign = alt((
        '-'.value::<Sign>(Prefix(5, |_, a| Ok(Node::unary(functions::NEGATE, a)))),
        '+'.value::<Sign>(Prefix(5, |_, a| Ok(a))),
    ));
    let operator = alt((
        alt(("^", "**")).value::<Operator>(Infix::Right(7, |_, a, b| Ok(Node::power(a, b)))),
        '*'.value::<Operator>(Infix::Left(3, |_, a, b| Ok(Node::binary(MULTIPLY, a, b)))),
        '/'.value::<Operator>(Infix::Left(3, |_, a, b| Ok(Node::binary(DIVIDE, a, b)))),
        '+'.value::<Operator>(Infix::Left(1, |_, a, b| Ok(Node::binary(ADD, a, b)))),
        '-'.value::<Operator>(Infix::Left(1, |_, a, b| Ok(Node::binary(SUBTRACT, a, b)))),
    ));
    expression(delimited(multispace0, operand, multispace0))
        .prefix(preceded(multispace0, sign))
        .infix(operator)
        .parse_next(input)
}

fn operand(input: &mut &str) -> Parsed<Node> {
    let number = preceded(peek(one_of(('0'..='9', '.'))), float).map(Node::Number);
    let arguments = delimited((multispace0, '('), separated(1..=2, sum, ','), ')');
    let named = (alphanumeric1, opt(arguments)).verify_map(|(name, arguments)| match arguments {
        Some(arguments) => call(name, arguments),
        None => variable(name),
    });
    alt((number, delimited('(', sum, ')'), named)).parse_next(input)
}

fn variable(name: &str) -> Option<Node> {
    match name {
        "x" | "X" | "lon" => Some(Node::X),
        "y" | "Y" | "lat" => Some(Node::Y),
        "R" | "r" => Some(Node::R),
        "pi" => Some(Node::Number(std::f64::consts::PI)),
        "e" => Some(Node::Number(std::f64::consts::E)),
        _ => None,
    }
}

fn call(name: &str, mut arguments: Vec<Node>) -> Option<Node> {
    let last = arguments.pop()?;
    Some(match arguments.pop() {
        None => Node::unary(UNARY.iter().find(|entry| entry.0 == name)?.1, last),
        Some(first) => Node::binary(BINARY.iter().find(|entry| entry.0 == name)?.1, first, last),
    })
}

fn functions() -> impl Iterator<Item = &'static str> {
    UNARY.iter().map(|entry| entry.0).chain(BINARY.iter().map(|entry| entry.0))
}

fn function_names() -> String {
    functions().collect::<Vec<_>>().join(", ")
}

fn unknown_name(text: &str) -> Option<&str> {
    text.split(|c: char| !c.is_alphanumeric() && c != '_' && c != '.')
        .filter(|word| word.starts_with(char::is_alphabetic))
        .find(|word| variable(word).is_none() && functions().all(|name| name != *word))
}

/// A bound on the parser's recursion: brackets, and runs of signs or powers within them.
fn nesting(text: &str) -> usize {
    let (mut enclosing, mut depth, mut deepest) = (Vec::new(), 0, 0);
    let mut after_operand = false;
    for c in text.replace("**", "^").chars().filter(|c| !c.is_whitespace()) {
        match c {
            '(' => {
                enclosing.push(depth);
                depth += 1;
            }
            ')' => depth = enclosing.pop().unwrap_or(0),
            '^' => depth += 1,
            '+' | '-' if !after_operand => depth += 1,
            '+' | '-' | '*' | '/' => depth = enclosing.last().map_or(0, |outer| outer + 1),
            _ => {}
        }
        after_operand = c.is_alphanumeric() || matches!(c, ')' | '.');
        deepest = deepest.max(depth);
    }
    deepest
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn follows_the_usual_precedence() {
        for (text, value) in [
            ("-x^2", -9.0),
            ("2^-1", 0.5),
            ("2^3^2", 512.0),
            ("x - y - 1", -2.0),
            ("24 / x / y", 2.0),
            ("2^-1 * 4", 2.0),
            (" 1 + 2 * - x ", -5.0),
            ("R^(-0.5)", 0.25),
            ("x**2 + 1e-1", 9.1),
            ("max(min(x, y), hypot(x, y)) * exp(0)", 5.0),
        ] {
            assert_eq!(Formula::parse(text).unwrap().eval(3.0, 4.0, 16.0), value, "{text}");
        }
    }

    #[test]
    fn a_range_holds_every_value_and_narrows_with_its_variables() {
        let calls = UNARY.iter().map(|(name, _)| format!("{name}(x * y)"));
        let calls = calls.chain(BINARY.iter().map(|(name, _)| format!("{name}(x, y)")));
        let others = "x/y -x-y x^2 x^3 x^4 x^-2 x^0.5 x^-0.5 2^x 1+abs(sqrt(x)) sqrt(x)^0";
        for text in calls.chain(others.split(' ').map(str::to_owned)) {
            let (formula, mut narrow) = (Formula::parse(&text).unwrap(), 0);
            for (case, side) in (0..400).zip([1e-4, 0.5, 4.0].into_iter().cycle()) {
                let from = [case % 20, case / 20].map(|at| f64::from(at) / 4.0 - 2.5);
                let [x, y] = from.map(|from| Interval::around([from, from + side]));
                let Interval { low, high } = formula.range(x, y, x);
                narrow += u32::from(high - low < 0.01);
                for place in (0..49).filter(|_| !low.is_nan()) {
                    let [dx, dy] = [place % 7, place / 7].map(|at| f64::from(at) / 6.0 * side);
                    let value = formula.eval(from[0] + dx, from[1] + dy, 0.0);
                    assert!((low..=high).contains(&value), "{text} from {from:?}, side {side}");
                }
            }
            assert!(narrow >= 40, "{text}");
        }
    }

    #[test]
    fn knows_what_it_depends_on() {
        assert_eq!(Formula::parse("sqrt(16) / 2").unwrap().constant(), Some(2.0));
        assert!(Formula::parse("1 + exp(-R)").unwrap().uses_r());
        let plain = Formula::parse("x + y").unwrap();
        assert!(!plain.uses_r() && plain.constant().is_none());
    }

    #[test]
    fn refuses_what_it_cannot_read() {
        let error = |text: &str| Formula::parse(text).unwrap_err();
        assert_eq!(error("2 * z"), FormulaError::UnknownName("z".into()));
        for text in ["", "2x", "(x", "x +", "min(x)", "sqrt", "x y"] {
            assert!(matches!(error(text), FormulaError::Syntax(_)), "{text}");
        }
        for text in ["(".repeat(500), "-".repeat(500) + "x", "x^".repeat(500), "x+".repeat(5000)] {
            assert_eq!(error(&text), FormulaError::TooLarge);
        }
    }
}
