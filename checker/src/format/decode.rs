//! Reads a certificate as a stream, and hashes it on the way (spec/format.md).
//!
//! No length in the file is trusted: a list grows only as its items arrive.

use std::io::{self, Read};
use std::mem;
use std::sync::Arc;

use sha2::{Digest as _, Sha256};

use super::sequential::{Invariant, Purpose, Runs};
use super::{
    CutChange, Equality, HEADER_LIMIT, Header, LATEST_VERSION, MAGIC, PinNode, Rewrite, Rule, Step, Touched,
    VERSION, Word, tag,
};
use crate::claim::Digest;
use crate::logic::{ClauseId, Lit, Var};
use crate::miter::{MAX_VARIABLES, Side};

#[derive(Debug, thiserror::Error)]
pub enum FormatError {
    #[error("it cannot be read: {0}")]
    Io(#[from] io::Error),
    #[error("it is not an eclor certificate")]
    NotACertificate,
    #[error(
        "it has format version {0}, and this checker knows up to {LATEST_VERSION}; use a newer eclor-check"
    )]
    UnknownVersion(u32),
    #[error("its header is damaged")]
    BadHeader,
    #[error("it is cut short")]
    CutShort,
    #[error("it has a step of the unknown kind {0}")]
    UnknownStep(u8),
    #[error("it has a number that is too large or too long")]
    BadNumber,
    #[error("it has a list of more than {MAX_VARIABLES} items")]
    ListTooLong,
    #[error("its checksum does not match its bytes")]
    BadChecksum,
    #[error("it has bytes after its end")]
    BytesAfterEnd,
}

type Result<T> = std::result::Result<T, FormatError>;

/// The hash and size of a whole certificate file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Fingerprint {
    pub sha256: Digest,
    pub bytes: u64,
}

pub struct Decoder<R> {
    source: R,
    pub version: u32,
    buffer: Vec<u8>,
    position: usize,
    /// Over the bytes before the buffer.
    hasher: Sha256,
    hashed: u64,
    // The last value of each kind, from which the next is a difference.
    var: u32,
    lit: u32,
    clause: [u32; 2],
    derived: u32,
    sequent: u32,
    point: u32,
    /// The lists of the last derivation, to be filled again.
    spare: (Vec<Lit>, Vec<ClauseId>),
}

impl<R: Read> Decoder<R> {
    /// Reads as far as the first step.
    pub fn open(source: R) -> Result<(Header, Decoder<R>)> {
        let mut decoder = Decoder {
            source,
            version: 0,
            buffer: Vec::new(),
            position: 0,
            hasher: Sha256::new(),
            hashed: 0,
            var: 0,
            lit: 0,
            clause: [0; 2],
            derived: 0,
            sequent: 0,
            point: 0,
            spare: Default::default(),
        };
        for expected in MAGIC {
            if decoder.byte()? != expected {
                return Err(FormatError::NotACertificate);
            }
        }
        let version = u32::from_le_bytes(decoder.array()?);
        if !(VERSION..=LATEST_VERSION).contains(&version) {
            return Err(FormatError::UnknownVersion(version));
        }
        decoder.version = version;
        let length = u32::from_le_bytes(decoder.array()?) as usize;
        if length > HEADER_LIMIT {
            return Err(FormatError::BadHeader);
        }
        let bytes = (0..length).map(|_| decoder.byte()).collect::<Result<Vec<u8>>>()?;
        Ok((Header::decode(&bytes, version).ok_or(FormatError::BadHeader)?, decoder))
    }

    /// The next step, or `None` at the end mark, after which comes [`Decoder::finish`].
    pub fn step(&mut self) -> Result<Option<Step>> {
        Ok(Some(match self.byte()? {
            tag::END => return Ok(None),
            new if new > tag::SATISFIABLE && self.version == VERSION => {
                return Err(FormatError::UnknownStep(new));
            }
            tag::CUT => Step::Cut(CutChange {
                leader: Side::BOTH[usize::from(self.flag()?)],
                enter: self.list(Self::var)?,
                leave: self.list(Self::var)?,
                unpin: self.list(Self::var)?,
                drop: self.list(Self::clause)?,
            }),
            tag::DERIVE => {
                let (clause, hints) = mem::take(&mut self.spare);
                Step::Derive {
                    number: self.derived()?,
                    clause: self.refill(clause, Self::lit)?,
                    hints: self.refill(hints, Self::clause)?,
                }
            }
            tag::DELETE => Step::Delete(self.list(Self::clause)?),
            tag::BOUND => Step::Bound(self.list(Self::clause)?),
            kind @ (tag::SATISFIED | tag::IMPLIED | tag::REPAIR | tag::JOIN) => {
                Step::DSequent { number: self.sequent()?, clause: self.clause()?, rule: self.rule(kind)? }
            }
            tag::RETIRE => Step::Retire { root: self.sequent()? },
            tag::PIN => Step::Pin { var: self.var()?, tree: self.list(Self::pin_node)? },
            tag::CLOSE => Step::Close,
            tag::REPLAY => Step::Replay,
            tag::EQUIVALENT => Step::Equivalent {
                point: self.point()?,
                excluded: [self.optional_clause()?, self.optional_clause()?],
            },
            tag::DIFFERENT => {
                Step::Different { inputs: self.list(Self::number)?, points: self.list(Self::lane)? }
            }
            tag::BETA => Step::Beta { point: self.point()?, inputs: self.list(Self::flag)? },
            tag::UNDECIDED => Step::Undecided(self.list(Self::point)?),
            tag::UNSATISFIABLE => Step::Unsatisfiable(self.clause()?),
            tag::SATISFIABLE => Step::Satisfiable(self.list(Self::flag)?),
            tag::DEFINE => Step::Define([self.lit()?, self.lit()?]),
            tag::WORD => Step::Word(Word {
                number: self.derived()?,
                bits: self.list(|this| Ok([this.lit()?, this.lit()?]))?,
                equalities: self.list(Self::equality)?,
                rewrites: self.list(Self::rewrite)?,
            }),
            tag::SIMULATE => Step::Simulate(Arc::new(Runs {
                purpose: match self.below(3)? {
                    0 => Purpose::Resets,
                    1 => Purpose::Known,
                    _ => Purpose::Different(self.list(Self::lane)?),
                },
                power_up: self.list(Self::number)?,
                steps: self.list(|this| this.list(Self::number))?,
            })),
            tag::INDUCT => Step::Induct(
                Box::new(Invariant {
                    gates: self.list(|this| Ok([this.lit()?, this.lit()?]))?,
                    relations: self.list(|this| Ok((this.var()?, this.lit()?)))?,
                    unknowns: self.list(|this| Ok((this.var()?, this.lit()?)))?,
                    starts: self.list(|this| Ok((this.index()?, this.lit()?)))?,
                    split: self.list(Self::index)?,
                }),
                self.list(|this| this.list(Self::index))?,
            ),
            other => return Err(FormatError::UnknownStep(other)),
        }))
    }

    /// How many bytes have been read so far.
    pub fn bytes(&self) -> u64 {
        self.hashed + self.position as u64
    }

    /// Takes back a step that has been used, to save allocations.
    pub fn recycle(&mut self, step: Step) {
        if let Step::Derive { clause, hints, .. } = step {
            self.spare = (clause, hints);
        }
    }

    /// Confirms the checksum, and that nothing follows it.
    pub fn finish(mut self) -> Result<Fingerprint> {
        let expected = self.hasher.clone().chain_update(&self.buffer[..self.position]).finalize();
        if self.array::<32>()? != expected[..] {
            return Err(FormatError::BadChecksum);
        }
        match self.byte() {
            Ok(_) => Err(FormatError::BytesAfterEnd),
            Err(FormatError::CutShort) => {
                Ok(Fingerprint { sha256: Digest(self.hasher.finalize().into()), bytes: self.hashed })
            }
            Err(error) => Err(error),
        }
    }

    fn rule(&mut self, kind: u8) -> Result<Rule> {
        Ok(match kind {
            tag::SATISFIED => Rule::Satisfied { subspace: self.list(Self::lit)? },
            tag::IMPLIED => {
                Rule::Implied { subspace: self.list(Self::lit)?, hints: self.list(Self::clause)? }
            }
            tag::REPAIR => Rule::Repair {
                subspace: self.list(Self::lit)?,
                witness: self.list(Self::lit)?,
                touched: self
                    .list(|this| Ok(Touched { clause: this.clause()?, hints: this.list(Self::clause)? }))?,
            },
            _ => Rule::Join {
                first: self.sequent()?,
                others: self.list(|this| Ok((this.var()?, this.sequent()?)))?,
            },
        })
    }

    fn equality(&mut self) -> Result<Equality> {
        Ok(Equality { signal: self.lit()?, other: self.lit()?, clauses: [self.clause()?, self.clause()?] })
    }

    fn rewrite(&mut self) -> Result<Rewrite> {
        Ok(match self.flag()? {
            false => Rewrite::Substitute { var: self.var()?, cut: self.list(Self::var)? },
            true => Rewrite::Product(self.clause()?),
        })
    }

    fn pin_node(&mut self) -> Result<PinNode> {
        Ok(if self.flag()? { PinNode::Join(self.var()?) } else { PinNode::Leaf(self.clause()?) })
    }

    fn optional_clause(&mut self) -> Result<Option<ClauseId>> {
        self.flag()?.then(|| self.clause()).transpose()
    }

    fn list<T>(&mut self, item: impl Fn(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        self.refill(Vec::new(), item)
    }

    fn refill<T>(&mut self, mut items: Vec<T>, item: impl Fn(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        let length = self.number()?;
        if length > MAX_VARIABLES as u64 {
            return Err(FormatError::ListTooLong);
        }
        items.clear();
        for _ in 0..length {
            items.push(item(self)?);
        }
        Ok(items)
    }

    fn var(&mut self) -> Result<Var> {
        self.var = self.offset(self.var)?;
        Ok(Var(self.var))
    }

    #[inline(always)]
    fn lit(&mut self) -> Result<Lit> {
        self.lit = self.offset(self.lit)?;
        Ok(Lit(self.lit))
    }

    #[inline]
    fn derived(&mut self) -> Result<u32> {
        self.derived = self.offset(self.derived)?;
        self.clause[1] = self.derived;
        Ok(self.derived)
    }

    fn lane(&mut self) -> Result<(u32, u8)> {
        Ok((self.point()?, self.below(64)? as u8))
    }

    fn index(&mut self) -> Result<u32> {
        Ok(self.below(1 << 32)? as u32)
    }

    fn sequent(&mut self) -> Result<u32> {
        self.sequent = self.offset(self.sequent)?;
        Ok(self.sequent)
    }

    fn point(&mut self) -> Result<u32> {
        self.point = self.offset(self.point)?;
        Ok(self.point)
    }

    #[inline(always)]
    fn clause(&mut self) -> Result<ClauseId> {
        let code = self.below(1 << 33)?;
        let kind = (code & 1) as usize;
        let number = shifted(self.clause[kind], (code >> 1) as u32);
        if number >= 1 << 31 {
            return Err(FormatError::BadNumber);
        }
        self.clause[kind] = number;
        Ok(ClauseId(number << 1 | kind as u32))
    }

    #[inline(always)]
    fn offset(&mut self, from: u32) -> Result<u32> {
        Ok(shifted(from, self.below(1 << 32)? as u32))
    }

    fn flag(&mut self) -> Result<bool> {
        Ok(self.below(2)? == 1)
    }

    #[inline(always)]
    fn below(&mut self, bound: u64) -> Result<u64> {
        let number = self.number()?;
        if number < bound { Ok(number) } else { Err(FormatError::BadNumber) }
    }

    /// Seven bits to a byte, lowest first, in the shortest form.
    #[inline(always)]
    fn number(&mut self) -> Result<u64> {
        let mut number = 0;
        for shift in (0..64).step_by(7) {
            let byte = self.byte()?;
            number |= u64::from(byte & 0x7f) << shift;
            if byte < 0x80 {
                let wasteful = byte == 0 && shift > 0;
                let overflows = shift == 63 && byte > 1;
                return if wasteful || overflows { Err(FormatError::BadNumber) } else { Ok(number) };
            }
        }
        Err(FormatError::BadNumber)
    }

    fn array<const N: usize>(&mut self) -> Result<[u8; N]> {
        let mut bytes = [0; N];
        for byte in &mut bytes {
            *byte = self.byte()?;
        }
        Ok(bytes)
    }

    #[inline(always)]
    fn byte(&mut self) -> Result<u8> {
        let byte = match self.buffer.get(self.position) {
            Some(&byte) => byte,
            None => self.next_block()?,
        };
        self.position += 1;
        Ok(byte)
    }

    /// Replaces the buffer, all of which has been used, and returns the first byte of the new one.
    #[cold]
    fn next_block(&mut self) -> Result<u8> {
        self.hasher.update(&self.buffer);
        self.hashed += self.buffer.len() as u64;
        self.buffer.clear();
        self.position = 0;
        (&mut self.source).take(1 << 16).read_to_end(&mut self.buffer)?;
        self.buffer.first().copied().ok_or(FormatError::CutShort)
    }
}

/// Adds the difference that `code` stands for (0, -1, 1, -2, ...), modulo 2^32.
#[inline]
fn shifted(from: u32, code: u32) -> u32 {
    from.wrapping_add((code >> 1) ^ (code & 1).wrapping_neg())
}
