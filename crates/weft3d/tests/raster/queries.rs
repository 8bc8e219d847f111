//! Occlusion counts and pipeline statistics (§20.4).

use weft3d::{Compare, CullMode, DepthStencilState, Format, Query, RasterizerState, Topology};

use crate::canvas::{Canvas, Draw, ONE, cover};
use crate::shaders::pixel_with;

fn depth_tested(draw: Draw) -> Draw {
    Draw { depth_stencil: DepthStencilState::default().with_depth_test(Compare::Less), ..draw }
}

#[test]
fn a_query_counts_the_samples_that_passed_at_the_time_even_if_later_draws_hide_them() {
    for samples in [1, 4] {
        let canvas = Canvas::multisampled(100, 70, samples).with_depth(Format::D32Float);
        let left_ten = Draw { scissors: vec![weft3d::Rect::new(0, 0, 10, 70)], ..Draw::of(cover(0.25, ONE)) };
        let past_row_five = pixel_with(
            "",
            "dcl_input_ps_siv linear noperspective v0.y, position | dcl_temps 1
             lt r0.x, l(5.0), v0.y | discard_nz r0.x | mov o0.xyzw, l(1.0, 1.0, 1.0, 1.0)",
        );
        let draws = [
            left_ten,
            Draw::of(cover(0.5, ONE)),
            Draw::of(cover(0.75, ONE)),
            Draw::of(cover(0.125, ONE)).shaded_by(past_row_five),
            Draw { ps: None, ..Draw::of(cover(0.0, ONE)) },
        ];
        let queries = [(); 5].map(|()| Query::new());
        let pass = canvas.pass(|pass| {
            for (draw, query) in draws.into_iter().zip(&queries) {
                pass.begin_query(query);
                depth_tested(draw).record(&canvas.renderer, pass)?;
                pass.end_query();
            }
            Ok(())
        });
        let expected = [700, 6300, 0, 500, 7000].map(|pixels| pixels * u64::from(samples));
        assert_eq!(pass.unwrap().counts.samples_passed, expected.iter().sum());
        assert_eq!(queries.map(|query| query.samples()), expected);
    }
}

#[test]
fn statistics_count_what_each_stage_took_and_gave() {
    let canvas = Canvas::new(8, 8);
    // Two triangles make a square of 16 pixels, one faces away, one is off the screen, and one index is left over.
    let corners = [[0.0, 0.0], [4.0, 0.0], [0.0, 4.0], [4.0, 4.0], [20.0, 0.0], [24.0, 0.0], [20.0, 4.0]];
    let indices = Some(vec![0, 1, 2, 1, 3, 2, 2, 1, 0, 4, 5, 6, 0]);
    let rasterizer = RasterizerState::default().with_cull(CullMode::Back);
    let draw =
        Draw { indices, rasterizer, instances: 0..3, ..Draw::adding(Topology::TriangleList, canvas.points(&corners)) };
    let statistics = canvas.draw_all(&[draw]);
    let counts = statistics.counts;
    assert!((36..=39).contains(&counts.input_vertices) && (21..=39).contains(&counts.vertex_invocations), "{counts:?}");
    assert_eq!((statistics.draws, counts.input_primitives, counts.geometry_invocations), (1, 12, 0));
    assert_eq!((counts.clipper_invocations, counts.clipper_primitives), (12, 6));
    assert_eq!((counts.pixel_invocations, counts.samples_passed), (48, 48));
}
