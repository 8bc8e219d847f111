//! A draw sees every resource as it was when the draw was recorded.

use weft3d::{Bindings, ColorAttachment, IndexFormat, Pass, Query, Rect, Region, Stage, Viewport};

use crate::fixture::*;

fn draw_column(pass: &mut Pass<'_>, x: i32) {
    pass.set_scissor(Rect::new(x, 0, 1, 1));
    pass.draw(0..3, 0..1).unwrap();
}

#[test]
fn a_constant_buffer_is_updated_between_draws() {
    let renderer = renderer();
    let (target, buffer) = (floats(&renderer, 3, 1), renderer.create_zeroed_buffer(16).unwrap());
    let mut pass = begin(&renderer, &target, &pipeline(CONSTANT));
    pass.bindings(Stage::Pixel).set_constant_buffer(0, &buffer).unwrap();
    for x in 0..3 {
        buffer.write(0, &[10.0 + x as f32]).unwrap();
        draw_column(&mut pass, x);
    }
    buffer.write(0, &[99.0f32]).unwrap();
    pass.finish().unwrap();
    assert_eq!(read(&target), [10.0, 11.0, 12.0]);
}

#[test]
fn a_viewport_holds_for_the_draws_after_it() {
    let renderer = renderer();
    let target = floats(&renderer, 4, 1);
    let mut pass = begin(&renderer, &target, &pipeline(CONSTANT));
    draw_value(&mut pass, 1.0);
    pass.set_viewport(Viewport::new(1.0, 0.0, 2.0, 1.0));
    draw_value(&mut pass, 2.0);
    pass.finish().unwrap();
    assert_eq!(read(&target), [1.0, 2.0, 2.0, 1.0]);
}

#[test]
fn a_texture_is_updated_and_dropped_between_draws() {
    let renderer = renderer();
    let (target, texture) = (floats(&renderer, 3, 1), floats(&renderer, 1, 1));
    let mut pass = begin(&renderer, &target, &pipeline(TEXEL));
    pass.bindings(Stage::Pixel).set_texture(0, &texture).unwrap();
    for x in 0..2 {
        texture.write(Region::all(), &[5.0 + x as f32], 0).unwrap();
        draw_column(&mut pass, x);
    }
    drop(texture);
    pass.bindings(Stage::Pixel).unset_resource(0).unwrap();
    draw_column(&mut pass, 2);
    pass.finish().unwrap();
    assert_eq!(read(&target), [5.0, 6.0, 0.0]);
}

#[test]
fn vertices_and_indices_are_updated_between_draws() {
    let renderer = renderer();
    let target = floats(&renderer, 3, 1);
    let (vertices, indices) =
        (renderer.create_buffer(&SCREEN).unwrap(), renderer.create_buffer(&[0u16, 1, 2]).unwrap());
    let mut pass = begin(&renderer, &target, &pipeline(CONSTANT));
    pass.bindings(Stage::Pixel).set_constants(0, &[1.0f32]).unwrap();
    pass.set_vertex_buffer(0, &vertices, 8, 0).unwrap();
    pass.set_index_buffer(&indices, IndexFormat::Uint16, 0);
    for (x, triangle, corners) in [(0, SCREEN, [0u16, 1, 2]), (1, [[0.0; 2]; 3], [0, 1, 2]), (2, SCREEN, [0, 0, 0])] {
        vertices.write(0, &triangle).unwrap();
        indices.write(0, &corners).unwrap();
        pass.set_scissor(Rect::new(x, 0, 1, 1));
        pass.draw_indexed(0..3, 0, 0..1).unwrap();
    }
    pass.finish().unwrap();
    assert_eq!(read(&target), [1.0, 0.0, 0.0]);
}

#[test]
fn a_pass_that_samples_its_target_reads_what_was_there_before() {
    let renderer = renderer();
    let target = floats(&renderer, 2, 1);
    target.write(Region::all(), &[3.0f32, 0.0], 0).unwrap();
    let mut pass = begin(&renderer, &target, &pipeline(TEXEL));
    pass.bindings(Stage::Pixel).set_texture(0, &target).unwrap();
    draw_value(&mut pass, 100.0);
    draw_value(&mut pass, 1.0);
    pass.finish().unwrap();
    assert_eq!(read(&target), [4.0, 4.0]);
}

#[test]
fn bindings_may_be_replaced_in_any_way() {
    let renderer = renderer();
    let target = floats(&renderer, 4, 1);
    let with = |value: f32| {
        let mut bindings = Bindings::new();
        bindings.set_constants(0, &[value]).unwrap();
        bindings
    };
    let mut pass = begin(&renderer, &target, &pipeline(CONSTANT));
    pass.set_bindings(Stage::Pixel, &with(1.0));
    draw_column(&mut pass, 0);
    let first = std::mem::replace(pass.bindings(Stage::Pixel), with(2.0));
    draw_column(&mut pass, 1);
    *pass.bindings(Stage::Pixel) = first;
    draw_column(&mut pass, 2);
    pass.bindings(Stage::Pixel).clear();
    draw_column(&mut pass, 3);
    pass.finish().unwrap();
    assert_eq!(read(&target), [1.0, 2.0, 1.0, 0.0]);
}

#[test]
fn no_state_carries_over_to_the_next_pass() {
    let (renderer, pipeline) = (renderer(), pipeline(TEXEL));
    let (target, texture) = (floats(&renderer, 2, 1), floats(&renderer, 1, 1));
    texture.write(Region::all(), &[5.0f32], 0).unwrap();
    let mut pass = begin(&renderer, &target, &pipeline);
    pass.bindings(Stage::Pixel).set_texture(0, &texture).unwrap();
    draw_value(&mut pass, 1.0);
    draw_column(&mut pass, 0);
    pass.finish().unwrap();
    assert_eq!(read(&target), [6.0, 6.0]);

    let mut pass = renderer.pass().color(ColorAttachment::new(&target)).begin().unwrap();
    assert_eq!(pass.draw(0..3, 0..1).unwrap_err().to_string(), "the pass has no pipeline yet");
    ready(&mut pass, &pipeline);
    pass.draw(0..3, 0..1).unwrap();
    pass.finish().unwrap();
    assert_eq!(read(&target), [0.0, 0.0]);
}

#[test]
fn an_unfinished_pass_changes_nothing() {
    let renderer = renderer();
    let target = floats(&renderer, 1, 1);
    draw_value(&mut begin(&renderer, &target, &pipeline(CONSTANT)), 1.0);
    assert_eq!(read(&target), [0.0]);
}

#[test]
fn queries_nest_and_end_with_their_pass() {
    let (renderer, outer, inner) = (renderer(), Query::new(), Query::new());
    let mut pass = begin(&renderer, &floats(&renderer, 3, 2), &pipeline(CONSTANT));
    pass.draw(0..3, 0..1).unwrap();
    pass.begin_query(&outer);
    pass.draw(0..3, 0..1).unwrap();
    pass.begin_query(&inner);
    draw_column(&mut pass, 0);
    pass.end_query();
    pass.draw(0..3, 0..2).unwrap();
    pass.finish().unwrap();
    assert_eq!((outer.samples(), outer.counts().input_primitives, inner.samples()), (6 + 1 + 2, 4, 1));
}
