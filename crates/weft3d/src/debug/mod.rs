//! The debugger. It runs shaders in the scalar interpreter, whose results equal the rendered ones bit for bit.

mod check;
mod history;
mod probe;
mod report;

pub use history::{Fragment, PixelHistory};
pub use report::{Finding, FindingKind, Invocation, Step, Value};
use weft3d_vm::Port;
use weft3d_vm::scalar::{Interpreter, Settings};

use crate::bindings::Snapshot;
use crate::{Bindings, Error, Renderer, Result, Shader};

impl Renderer {
    /// Runs one invocation of a shader of any stage, and records each instruction. Its derivatives are 0.
    ///
    /// Each input is a semantic or a register, and the bits of its components; the others are 0. For a geometry shader,
    /// `TEXCOORD0[2]` or `v1[2]` names vertex 2, and a name without brackets names all vertices.
    ///
    /// ```
    /// use weft3d::{Bindings, Renderer, Shader};
    ///
    /// let shader = Shader::new("square", "ps_2_0\ndcl t0\nmul r0, t0, t0\nmov oC0, r0")?;
    /// let run = Renderer::new().debug_shader(&shader, &Bindings::new(), &[("t0", [3f32.to_bits(); 4])])?;
    /// assert_eq!(run.steps[0].text, "mul r0, t0, t0");
    /// assert_eq!(run.outputs[0].floats(), [9.0; 4]);
    /// # Ok::<(), weft3d::Error>(())
    /// ```
    pub fn debug_shader(
        &self,
        shader: &Shader,
        bindings: &Bindings,
        inputs: &[(&str, [u32; 4])],
    ) -> Result<Invocation> {
        /// A triangle with adjacency has the most.
        const VERTICES: u8 = 6;
        let signature = &shader.signatures()[0];
        let (mut ports, mut values) = (Vec::new(), Vec::new());
        // The interpreter takes the first match, and the caller's last word should count.
        for &(name, bits) in inputs.iter().rev() {
            let vertex = name.strip_suffix(']').and_then(|name| name.rsplit_once('['));
            let vertex = vertex.and_then(|(name, vertex)| Some((name, vertex.parse().ok().filter(|&v| v < VERTICES)?)));
            let (bare, vertices) = vertex.map_or((name, 0..VERTICES), |(name, vertex)| (name, vertex..vertex + 1));
            for link in signature.find(bare).ok_or_else(|| shader.unknown("input", name, signature.names()))? {
                ports.extend(vertices.clone().map(|vertex| Port { vertex, ..link.port.clone() }));
                values.resize(ports.len(), link.port_bits(bits[link.position]));
            }
        }
        let interpreter = Interpreter::new(shader.validated(), &ports);
        let mut report = interpreter.run(&Snapshot::of(bindings)?, &[&values], &self.debug_settings(Some(0), 1));
        match report.fault {
            Some(fault) => Err(Error::stopped(shader, fault)),
            None => {
                Ok(Invocation::new(shader, &ports, &values, interpreter.outputs(), report.invocations.swap_remove(0)))
            }
        }
    }

    fn debug_settings(&self, traced: Option<usize>, samples: u32) -> Settings {
        Settings { instruction_limit: self.limits().invocation_work, traced, samples, ..Settings::default() }
    }
}
