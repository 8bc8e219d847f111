//! Register values as text.
//!
//! `;` separates registers and spaces separate components. `1.5`, `-0`, `inf` and `nan` are floats, `#-3` is an
//! integer, `0x80` a bit pattern, `T` and `F` all ones and zero, and `1.5d` a double in two components. One value fills
//! its register. Among results, `~0.7` may be off by a millionth, and `_` stands for anything.

/// What a component holds, or is expected to.
#[derive(Clone, Copy, Debug)]
pub enum Value {
    Bits(u32),
    About(f64),
    Any,
}

impl Value {
    pub fn bits(self) -> u32 {
        match self {
            Self::Bits(bits) => bits,
            _ => panic!("an operand must be exact"),
        }
    }

    pub fn matches(self, actual: u32) -> bool {
        match self {
            Self::Bits(bits) => bits == actual,
            Self::About(value) => (f64::from(f32::from_bits(actual)) - value).abs() <= 1e-6 * value.abs().max(1.0),
            Self::Any => true,
        }
    }
}

pub fn registers(text: &str) -> Vec<[Value; 4]> {
    let register = |text: &str| {
        let values: Vec<Value> = text.split_whitespace().flat_map(values).collect();
        assert!(matches!(values.len(), 1 | 4), "`{text}` does not fill a register");
        [0, 1, 2, 3].map(|component| values[component % values.len()])
    };
    text.split_terminator(';').map(register).collect()
}

fn values(word: &str) -> Vec<Value> {
    let bits = if word == "_" {
        return vec![Value::Any];
    } else if let Some(number) = word.strip_prefix('~') {
        return vec![Value::About(number.parse().unwrap())];
    } else if let Some(hex) = word.strip_prefix("0x") {
        u32::from_str_radix(hex, 16).unwrap()
    } else if let Some(double) = word.strip_suffix('d') {
        let bits = double.parse::<f64>().unwrap().to_bits();
        return vec![Value::Bits(bits as u32), Value::Bits((bits >> 32) as u32)];
    } else if let Some(integer) = word.strip_prefix('#') {
        integer.parse::<i64>().unwrap() as u32
    } else {
        match word {
            "T" => u32::MAX,
            "F" => 0,
            float => float.parse::<f32>().unwrap().to_bits(),
        }
    };
    vec![Value::Bits(bits)]
}

/// Components as floats and as bit patterns.
pub fn show(components: &[u32]) -> String {
    components.iter().map(|&bits| format!("{:?} ({bits:#x})", f32::from_bits(bits))).collect::<Vec<_>>().join(", ")
}
