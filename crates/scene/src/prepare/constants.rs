//! A draw's settings, matched with one shader's constants and packed into its bindings.

use std::sync::Arc;

use weft3d::{Bindings, Constant, Place, Scalar, Shader, Type};

use crate::error::Origin;
use crate::expression::{Quantity, Surroundings};
use crate::plan::{Need, Register, RegisterFile, Setting, Value};
use crate::texels::integer_bits;

/// The words of a constant buffer, as in Direct3D 11.
const BUFFER_WORDS: usize = 4 * 4096;

/// A setting that cannot be used, and why.
pub(crate) type Fault = (Origin, String);

/// The settings that one stage of one draw takes.
#[derive(Debug, Default)]
pub(crate) struct Constants {
    registers: Vec<(Register, Arc<Setting>)>,
    named: Vec<(Arc<Constant>, Arc<Setting>)>,
    /// The constants that start at their initial values.
    initial: Vec<Constant>,
}

impl Constants {
    /// Takes `setting` if `shader` has what it names. `constant` is its constant of that name, and `is_last` says
    /// that no later stage follows.
    pub fn offer(
        &mut self,
        setting: &Arc<Setting>,
        shader: &Shader,
        constant: Option<Arc<Constant>>,
        is_last: bool,
    ) -> bool {
        let register = Register::parse(&setting.path);
        let of_family =
            |register: &Register| matches!(register.file, RegisterFile::Buffer(_)) == (shader.model().0 >= 4);
        let suits = |constant: &Arc<Constant>| setting.need != Need::Offered || takes_offer(constant, setting);
        match (register, constant.filter(suits)) {
            (Some(register), _) if setting.stage.is_some() => self.registers.push((register, setting.clone())),
            (_, Some(constant)) => self.named.push((constant, setting.clone())),
            (Some(register), None) if is_last && of_family(&register) => {
                self.registers.push((register, setting.clone()))
            }
            _ => return false,
        }
        true
    }

    pub fn start_at_initial_values(&mut self, shader: &Shader) {
        self.initial.extend(shader.constants().iter().filter(|constant| constant.default.is_some()).cloned());
    }

    /// Whether they must be packed again for each frame.
    pub fn move_with_time(&self, around: &Surroundings) -> bool {
        let settings =
            self.registers.iter().map(|(_, setting)| setting).chain(self.named.iter().map(|(_, setting)| setting));
        settings
            .flat_map(|setting| &setting.values)
            .any(|value| matches!(value, Value::Computed(value) if value.moves(around)))
    }

    /// Initial values give way to registers, and registers to names. Gives the bytes that the registers took.
    pub fn pack(&self, around: &Surroundings, bindings: &mut Bindings) -> Result<usize, Fault> {
        let mut buffers: Vec<(u32, Vec<u32>)> = Vec::new();
        let mut covered = Vec::new();
        for (register, setting) in &self.registers {
            let blame = |cause: String| (setting.origin, format!("{}: {cause}", setting.path));
            let words = register_words(register.file, &setting.values, around).map_err(blame)?;
            let start =
                (register.index as usize).saturating_mul(if register.file == RegisterFile::Bool { 1 } else { 4 });
            let span = start..start.saturating_add(words.len());
            let stored = match register.file {
                RegisterFile::Float => bindings.set_floats(register.index, &words),
                RegisterFile::Int => bindings.set_ints(register.index, &words),
                RegisterFile::Bool => {
                    bindings.set_bools(register.index, &words.iter().map(|&word| word != 0).collect::<Vec<_>>())
                }
                RegisterFile::Buffer(_) if span.end > BUFFER_WORDS => {
                    return Err(blame(format!(
                        "it runs past the limit of {} registers in a constant buffer",
                        BUFFER_WORDS / 4
                    )));
                }
                RegisterFile::Buffer(slot) => {
                    let at = buffers.iter().position(|buffer| buffer.0 == slot);
                    let at = at.unwrap_or_else(|| crate::plan::add(&mut buffers, (slot, Vec::new())));
                    let buffer = &mut buffers[at].1;
                    buffer.resize(buffer.len().max(span.end.next_multiple_of(4)), 0);
                    buffer[span.clone()].copy_from_slice(&words);
                    bindings.set_constants(slot, buffer)
                }
            };
            stored.map_err(|error| blame(error.to_string()))?;
            covered.push((register.file, span));
        }
        for constant in &self.initial {
            let is_covered = |(file, word)| covered.iter().any(|(own, span)| *own == file && span.contains(&word));
            if !first_word(constant.place).is_some_and(is_covered) {
                let values = constant.default.as_deref().unwrap_or_default();
                bindings.set_value(constant, values).map_err(|error| (Origin::File, error.to_string()))?;
            }
        }
        for (constant, setting) in &self.named {
            let numbers =
                numbers(&setting.values, Some(&constant.ty), around).and_then(|numbers| check(numbers, constant));
            let stored =
                numbers.and_then(|numbers| bindings.set_value(constant, &numbers).map_err(|error| error.to_string()));
            stored.map_err(|cause| (setting.origin, cause))?;
        }
        Ok(covered.iter().map(|(_, span)| 4 * span.end).sum())
    }
}

/// A constant that merely has a built-in value's name takes it if it is as wide, and has no value of its own.
fn takes_offer(constant: &Constant, setting: &Setting) -> bool {
    let is_pair = setting.path.to_ascii_lowercase().ends_with("size") || setting.path.ends_with("esolution");
    let widths = if is_pair { 2..=4 } else { 1..=1 };
    constant.default.is_none() && widths.contains(&constant.ty.value_count())
}

fn first_word(place: Place) -> Option<(RegisterFile, usize)> {
    match place {
        Place::Buffer { slot, offset, .. } => Some((RegisterFile::Buffer(slot), offset as usize / 4)),
        Place::Float(register) => Some((RegisterFile::Float, 4 * register as usize)),
        Place::Int(register) => Some((RegisterFile::Int, 4 * register as usize)),
        Place::Bool(register) => Some((RegisterFile::Bool, register as usize)),
        _ => None,
    }
}

/// `values` in the order of an HLSL initialiser for `ty`.
fn numbers(values: &[Value], ty: Option<&Type>, around: &Surroundings) -> Result<Vec<f64>, String> {
    let mut numbers = Vec::with_capacity(values.len());
    for value in values {
        match value {
            Value::Number(number) => numbers.push(*number),
            Value::Integer(integer) => numbers.push(*integer as f64),
            Value::Computed(expression) => match (expression.evaluate(around)?, ty.filter(|ty| ty.rows > 1)) {
                (Quantity::Vector(vector, width), _) => {
                    let number = |value: f64| if ty.is_some_and(holds_integers) { value.trunc() } else { value };
                    numbers.extend(vector.to_array().into_iter().take(width).map(number));
                }
                (Quantity::Matrix(matrix), Some(ty)) => {
                    let rows = matrix.to_cols_array_2d().into_iter().take(ty.rows as usize);
                    numbers.extend(rows.flat_map(|row| row.into_iter().take(ty.columns as usize)));
                }
                // In bare registers, each holds a column, as the compiler packs a matrix.
                (Quantity::Matrix(matrix), None) => numbers.extend(matrix.transpose().to_cols_array()),
            },
        }
    }
    Ok(numbers)
}

fn holds_integers(ty: &Type) -> bool {
    ty.members.is_empty() && matches!(ty.scalar, Scalar::Int | Scalar::Uint)
}

fn check(numbers: Vec<f64>, constant: &Constant) -> Result<Vec<f64>, String> {
    let Constant { name, ty, .. } = constant;
    if numbers.len() > ty.value_count() {
        let hint = if numbers.len() <= 2 * ty.value_count() { " (a decimal comma splits a number in two)" } else { "" };
        return Err(format!("`{name}` is a {ty} and takes {} numbers, not {}{hint}", ty.value_count(), numbers.len()));
    }
    match numbers.iter().find_map(|&number| integer_bits(number).err()).filter(|_| holds_integers(ty)) {
        Some(cause) => Err(format!("`{name}` is of type {ty}, and {cause}")),
        None => Ok(numbers),
    }
}

fn register_words(file: RegisterFile, values: &[Value], around: &Surroundings) -> Result<Vec<u32>, String> {
    let mut words = Vec::with_capacity(values.len());
    for value in values {
        let is_integer =
            file == RegisterFile::Int || (matches!(value, Value::Integer(_)) && file != RegisterFile::Float);
        let mut store = |number: f64| {
            let word = match file {
                RegisterFile::Bool => (number != 0.0).into(),
                _ if is_integer => integer_bits(number)?,
                _ => (number as f32).to_bits(),
            };
            words.push(word);
            Ok::<(), String>(())
        };
        match value {
            Value::Number(number) => store(*number)?,
            _ => {
                let mut numbers = numbers(std::slice::from_ref(value), None, around)?.into_iter();
                numbers.try_for_each(|number| store(if is_integer { number.trunc() } else { number }))?;
            }
        }
    }
    Ok(words)
}
