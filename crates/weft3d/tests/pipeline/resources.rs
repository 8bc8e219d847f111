//! Updates, copies and read-backs among draws, and targets that are used as textures.

use weft3d::{
    ColorAttachment, Compare, DepthAttachment, DepthStencilState, Format, Rect, Region, Sampler, Stage, Texture,
    TextureDesc,
};

use crate::screen::*;

fn sample_and_add(amount: f32) -> String {
    ps_5(
        &float_resource("texture2d"),
        &format!("sample r0.xyzw, v1.xyxx, t0.xyzw, s0 \n add o0.xyzw, r0.xyzw, l({amount:?})"),
    )
}

fn values(texture: &Texture, region: Region) -> Vec<f32> {
    bytemuck::pod_collect_to_vec(&texture.to_vec(region).unwrap())
}

fn floats(width: u32, texels: &[f32]) -> Texture {
    texture(TextureDesc::d2(width, texels.len() as u32 / width, Format::R32Float), texels)
}

const NO_VERTICES: Quad = [[[0.0; 4]; 2]; 4];

#[test]
fn each_draw_sees_the_updates_and_copies_that_came_before_it() {
    let (source, other, target) = (floats(1, &[1.0]), floats(1, &[3.0]), floats(3, &[0.0; 3]));
    let mut pass = renderer().pass().color(ColorAttachment::new(&target)).begin().unwrap();
    pass.set_pipeline(&pipeline(&sample_and_add(0.0)));
    pass.set_bindings(Stage::Pixel, &bind(&source, Sampler::point()));
    for x in 0..3 {
        pass.set_scissor(Rect::new(x, 0, 1, 1));
        pass.draw(0..4, 0..1).unwrap();
        match x {
            1 => source.copy_from(Region::all(), &other, Region::all()).unwrap(),
            _ => source.write(Region::all(), &[2.0 + x as f32], 0).unwrap(),
        }
    }
    pass.finish().unwrap();
    assert_eq!(values(&target, Region::all()), [1.0, 2.0, 3.0]);
    assert_eq!(values(&source, Region::all()), [4.0]);
}

#[test]
fn each_draw_sees_a_buffer_as_it_was_when_the_draw_was_recorded() {
    let (buffer, target) = (renderer().create_buffer(&[1.0f32; 4]).unwrap(), floats(2, &[0.0; 2]));
    let mut pass = renderer().pass().color(ColorAttachment::new(&target)).begin().unwrap();
    pass.set_pipeline(&pipeline(&ps_5("dcl_constantbuffer cb0[1], immediateIndexed", "mov o0.xyzw, cb0[0].xxxx")));
    pass.bindings(Stage::Pixel).set_constant_buffer(0, &buffer).unwrap();
    for x in 0..2 {
        pass.set_scissor(Rect::new(x, 0, 1, 1));
        pass.draw(0..4, 0..1).unwrap();
        buffer.write(0, &[5.0 + x as f32]).unwrap();
    }
    pass.finish().unwrap();
    assert_eq!(values(&target, Region::all()), [1.0, 5.0]);
}

#[test]
fn regions_are_updated_and_copied_between_levels_and_layers_and_onto_themselves() {
    let array = renderer().create_texture(&TextureDesc::d2(4, 4, Format::R32Float).layers(2).mips(2)).unwrap();
    let corner = Region::all().layer(1).rect(2, 1, 2, 2);
    array.write(corner, &[1.0f32, 2.0, 9.0, 3.0, 4.0], 12).unwrap();
    array.copy_from(Region::all().mip(1).layer(0), &array, corner).unwrap();
    assert_eq!(values(&array, Region::all().mip(1)), [1.0, 2.0, 3.0, 4.0, 0.0, 0.0, 0.0, 0.0]);

    let row = floats(4, &[1.0, 2.0, 3.0, 4.0]);
    row.copy_from(Region::all().rect(1, 0, 3, 1), &row, Region::all().rect(0, 0, 3, 1)).unwrap();
    assert_eq!(values(&row, Region::all()), [1.0, 1.0, 2.0, 3.0]);
}

#[test]
fn a_refused_update_or_copy_changes_nothing() {
    let row = floats(2, &[1.0, 2.0]);
    assert!(row.write(Region::all(), &[9.0f32], 0).is_err());
    assert!(row.write(Region::all().rect(1, 0, 2, 1), &[9.0f32; 2], 0).is_err());
    assert!(row.write(Region::all().mip(1), &[9.0f32; 2], 0).is_err());
    assert!(row.copy_from(Region::all(), &floats(3, &[9.0; 3]), Region::all()).is_err());
    assert!(
        row.copy_from(Region::all(), &texture(TextureDesc::d2(2, 1, Format::R8Unorm), &[9u8; 2]), Region::all())
            .is_err()
    );
    assert_eq!(values(&row, Region::all()), [1.0, 2.0]);
}

#[test]
fn a_target_that_is_also_a_texture_reads_as_it_was_before_the_pass() {
    let both = floats(2, &[1.0, 2.0, 3.0, 4.0]);
    for _ in 0..2 {
        let mut pass = renderer().pass().color(ColorAttachment::new(&both).clear([99.0; 4])).begin().unwrap();
        for amount in [5.0, 10.0] {
            draw_in(&mut pass, &sample_and_add(amount), &NO_VERTICES, &bind(&both, Sampler::point()));
        }
        pass.finish().unwrap();
    }
    assert_eq!(values(&both, Region::all()), [21.0, 22.0, 23.0, 24.0]);
}

#[test]
fn a_mip_chain_is_rendered_from_its_own_levels_or_generated_after_a_pass() {
    let chain = renderer().create_texture(&TextureDesc::d2(4, 4, Format::R32Float).all_mips()).unwrap();
    let ramp = floats(4, &std::array::from_fn::<f32, 16, _>(|index| index as f32));
    for mip in 0..3 {
        let source = if mip == 0 { ramp.view() } else { chain.view().mips(mip - 1..mip) };
        let mut pass = renderer().pass().color(ColorAttachment::new(chain.view().mips(mip..mip + 1))).begin().unwrap();
        draw_in(&mut pass, &sample_and_add(100.0), &NO_VERTICES, &bind(source, Sampler::bilinear()));
        pass.finish().unwrap();
    }
    assert_eq!(values(&chain, Region::all().mip(1)), [202.5, 204.5, 210.5, 212.5]);
    assert_eq!(values(&chain, Region::all().mip(2)), [307.5]);
    chain.generate_mips().unwrap();
    assert_eq!(values(&chain, Region::all().mip(2)), [107.5]);
}

#[test]
fn faces_of_a_cube_and_slices_of_a_volume_are_targets() {
    for (dimension, desc, at) in [
        ("texturecube", TextureDesc::cube(2, Format::Rgba16Float), [0.0, -1.0, 0.0, 0.0]),
        ("texture3d", TextureDesc::d3(2, 2, 6, Format::Rgba16Float), [0.5, 0.5, 3.5 / 6.0, 0.0]),
    ] {
        let target = renderer().create_texture(&desc).unwrap();
        for slice in 0..6 {
            let attachment = ColorAttachment::new(target.view().layers(slice..slice + 1)).clear([slice as f32; 4]);
            renderer().pass().color(attachment).begin().unwrap().finish().unwrap();
        }
        assert_eq!(sample_at(dimension, &bind(&target, Sampler::bilinear()), at, 0.0), [3.0; 4]);
    }
}

#[test]
fn a_rendered_depth_compares_equal_to_the_depth_that_was_written_and_its_stencil_can_be_read() {
    for format in [Format::D16Unorm, Format::D24UnormS8Uint, Format::D32Float] {
        let depths = renderer().create_texture(&TextureDesc::d2(64, 1, format)).unwrap();
        let mut pass =
            renderer().pass().depth(DepthAttachment::new(&depths).clear(1.0).clear_stencil(77)).begin().unwrap();
        let ps = "ps_4_0 \n dcl_input_ps linear v1.xyzw \n dcl_output oDepth \n mul oDepth, v1.x, l(0.937) \n ret";
        let mut state = DepthStencilState::default();
        state.depth_test = Some(Compare::Less);
        pass.set_pipeline(&pipeline(ps).to_builder().depth_stencil(state).build().unwrap());
        pass.draw(0..4, 0..1).unwrap();
        pass.finish().unwrap();

        let ps = ps_5(
            &float_resource("texture2d"),
            "mul r0.x, v1.x, l(0.937) \n sample_c o0.xyzw, v1.xyxx, t0.xxxx, s1, r0.x",
        );
        assert_eq!(
            reds(&draw([64, 1], &ps, &bind(&depths, Sampler::point().with_compare(Compare::Equal)))),
            [1.0; 64],
            "{format}"
        );
        if format.has_stencil() {
            let ps = ps_5(
                "dcl_resource_texture2d (uint,uint,uint,uint) t0",
                "ld r0.xyzw, l(0, 0, 0, 0), t0.xyzw \n utof o0.xyzw, r0.xyzw",
            );
            assert_eq!(draw([1, 1], &ps, &bind(depths.view().format(Format::X24G8Uint), Sampler::point()))[0][1], 77.0);
        }
    }
}
