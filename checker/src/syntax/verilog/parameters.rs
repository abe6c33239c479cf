//! Parameters: their declarations, and the settings that instances and `defparam` give them.

use super::bit::Bit;
use super::lexer::{Kind, Token};
use super::literal::based;
use super::parser::{Parser, Setting};
use crate::claim::Digest;
use crate::error::Result;
use crate::syntax::constant::{Item, Parameter, Value, evaluate};
use crate::text::{excerpt, text};

fn number(size: Option<usize>, digits: &[u8]) -> Option<Value> {
    let mut bits = Vec::new();
    let term = based(size, digits, &mut bits).filter(|term| !term.fills() || bits == [Bit::ZERO])?;
    let symbol = |bit| Bit::SYMBOLS.iter().find(|row| row.0 == bit).map(|row| row.1);
    Some(Value::number(bits.into_iter().map(symbol).collect::<Option<_>>()?, term.signed))
}

/// The tokens as text, which is how the type of a box shows them.
fn spelled(tokens: &[Token]) -> String {
    let gap = |at, token: &Token| {
        if token.kind == Kind::Based {
            "'"
        } else if at > 0 {
            " "
        } else {
            ""
        }
    };
    tokens.iter().enumerate().map(|(at, token)| [gap(at, token), &text(token.text)].concat()).collect()
}

impl<'a> Parser<'a, '_> {
    /// The tokens as a constant expression.
    pub fn items(&mut self, mut tokens: &[Token]) -> Result<Vec<Item>> {
        let mut items = Vec::new();
        while let [token, ..] = tokens {
            let digits = text(token.text).replace('_', "");
            let is_sized =
                token.kind == Kind::Number && tokens.get(1).is_some_and(|next| next.kind == Kind::Based);
            let taken;
            (taken, tokens) = tokens.split_at(1 + usize::from(is_sized));
            let value = match token.kind {
                Kind::Word | Kind::Escaped => {
                    items.push(Item::Name(text(token.text).into()));
                    continue;
                }
                Kind::Number if is_sized => {
                    let size = digits.parse().ok().filter(|size| (1..=1 << 20).contains(size));
                    self.spend(size.unwrap_or(0) / 64)?;
                    size.and_then(|size| number(Some(size), taken[1].text))
                }
                Kind::Number if digits.parse::<i32>().is_ok() => number(None, &[b"sd", token.text].concat()),
                Kind::Number if digits.contains(['.', 'e', 'E']) => {
                    digits.parse::<f64>().ok().map(|real| Value::opaque(format!("{real:?}")))
                }
                Kind::Based => number(None, token.text),
                _ => token.text.starts_with(b"\"").then(|| Value::string(token.text)),
            };
            items.push(value.map_or_else(|| Item::Symbol(spelled(taken)), Item::Value));
        }
        Ok(items)
    }

    /// The constant expression that follows.
    pub fn constant_items(&mut self) -> Result<Vec<Item>> {
        let tokens = self.tokens()?;
        self.items(&tokens)
    }

    /// A list of declarations. Each takes the type of the one before it, unless it has one of its own.
    pub fn parameters(&mut self, end: &str) -> Result<()> {
        let (mut local, mut kind, mut range) = (false, String::new(), Vec::new());
        self.list(end, |parser| {
            let has_keyword = matches!(parser.peek(), b"parameter" | b"localparam");
            if has_keyword {
                local = parser.advance()?.text == b"localparam";
            }
            let (mut words, mut brackets) = (Vec::new(), Vec::new());
            while words.is_empty() || !parser.accept("=")? {
                if brackets.is_empty() && parser.accept("[")? {
                    brackets = parser.constant_items()?;
                    parser.expect("]")?;
                }
                words.push(parser.name()?);
            }
            let name = words.pop().unwrap_or_default();
            if has_keyword || !words.is_empty() || !brackets.is_empty() {
                (kind, range) = (text(&words.join(&b' ')).into(), brackets);
            }
            parser.spend(kind.len() + 8 * range.len())?;
            let default = parser.constant_items()?;
            let parameter = Parameter {
                name: text(name).into(),
                local,
                kind: kind.clone(),
                range: range.clone(),
                default,
            };
            let known = &mut parser.scope.parameters;
            let is_taken = known.contains_key(&parameter.name);
            // Blocks in the body of a box may each have a `localparam` of one name.
            if parser.module.net_names.find(name).is_some() || (is_taken && !(parser.module.is_box && local))
            {
                return Err(
                    parser.error(format!("{} was declared or used before", excerpt(name)), "rename one")
                );
            }
            if !is_taken {
                known.insert(
                    parameter.name.clone(),
                    parameter.typed(evaluate(&parameter.default, known), known),
                );
                parser.module.declared.push(parameter);
            }
            Ok(())
        })
    }

    /// The `#( )` of an instance, if it has one.
    pub fn settings(&mut self) -> Result<Vec<Setting>> {
        let mut settings = Vec::new();
        if !self.accept("#")? {
            return Ok(Vec::new());
        } else if self.accept("(")? {
            self.list(")", |parser| {
                let named = parser.accept(".")?;
                let name = if named { text(parser.name()?).into() } else { format!("#{}", settings.len()) };
                if named {
                    parser.expect("(")?;
                }
                let tokens = parser.tokens()?;
                settings.push(if tokens.is_empty() { None } else { Some(parser.setting(name, &tokens)?) });
                if named { parser.expect(")") } else { Ok(()) }
            })?;
        } else {
            let token = self.advance()?;
            settings.push(Some(self.setting("#0".into(), &[token])?));
        }
        Ok(settings.into_iter().flatten().collect())
    }

    fn setting(&mut self, name: String, tokens: &[Token]) -> Result<Setting> {
        let (items, known) = (self.items(tokens)?, &self.scope.parameters);
        let mut names =
            items.iter().filter_map(|item| if let Item::Name(name) = item { Some(name) } else { None });
        let value = evaluate(&items, known);
        let shown = if names.clone().next().is_some() { value.key() } else { spelled(tokens) };
        match names.find(|&name| !known.contains_key(name)) {
            Some(unknown) => Err(self.behavioural(&format!("a parameter that is set from {unknown}"))),
            None => Ok(Setting { text: format!("{name}={shown}"), name, value, by_defparam: false }),
        }
    }

    /// `defparam path.NAME = value`.
    pub fn defparam(&mut self) -> Result<()> {
        self.module.has_defparam = true;
        let (line, mut path) = (self.token.line, Vec::new());
        while path.is_empty() || self.accept(".")? {
            let mut name = self.name()?.to_vec();
            if self.accept("[")? {
                name.extend(format!("[{}]", self.constant()?).bytes());
                self.expect("]")?;
            }
            path.push(name);
        }
        self.expect("=")?;
        let (name, tokens) = (text(&path.pop().unwrap_or_default()).into(), self.tokens()?);
        let setting = Setting { by_defparam: true, ..self.setting(name, &tokens)? };
        match &path[..] {
            [_, _, ..] => {
                self.module.deep_settings.push((text(&path.join(&b'/')).into(), setting.name, setting.value))
            }
            _ => self.scope.overrides.push((path.concat(), line, setting)),
        }
        Ok(())
    }

    /// Ends a module: gives each instance its settings, with those of a `defparam` last.
    pub fn attach_overrides(&mut self) -> Result<()> {
        let mut overrides = std::mem::take(&mut self.scope.overrides);
        overrides.sort_by(|a, b| (&a.0, a.2.by_defparam, &a.2.name).cmp(&(&b.0, b.2.by_defparam, &b.2.name)));
        for group in overrides.chunk_by(|a, b| a.0 == b.0) {
            let (name, settings) = (excerpt(&group[0].0), group.iter().map(|entry| &entry.2));
            self.module.at = group[0].1;
            let Some(instance) = self.module.instance_names.find(&group[0].0) else {
                return Err(self.module.error(format!("a defparam names no instance {name}"), "correct it"));
            };
            if group
                .windows(2)
                .any(|two| (&two[0].2.name, two[0].2.by_defparam) == (&two[1].2.name, two[1].2.by_defparam))
            {
                return Err(self.module.error(format!("a parameter of {name} is set twice"), "remove one"));
            }
            let texts = settings.clone().map(|setting| setting.text.clone()).collect();
            self.module.set_parameters(
                instance,
                texts,
                settings.map(|it| (it.name.clone(), it.value.clone())).collect(),
            );
        }
        // Any other name, such as a function's, means the same only within the same body.
        let body = Digest::of(&self.scope.skipped);
        for item in self.module.declared.iter_mut().flat_map(|it| it.default.iter_mut().chain(&mut it.range))
        {
            if let Item::Name(name) = item
                && !self.scope.parameters.contains_key(name)
            {
                *item = Item::Symbol(format!("{name} in {body}"));
            }
        }
        Ok(())
    }
}
