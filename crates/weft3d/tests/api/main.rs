//! What the API promises to a host: ordering, threads, limits, names, the shader core and the debugger.

mod arrays;
mod attachments;
mod debugger;
mod fixture;
mod host;
mod limits;
mod names;
mod ordering;
mod soak;
