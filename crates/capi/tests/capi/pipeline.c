/* The C interface as a C program meets it. Expected values are worked out from Direct3D's rules. */
#include <fenv.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <weft.h>

#define EXPECT(condition) \
    ((condition) ? (void)0 : (fprintf(stderr, "line %d: %s\n%s\n", __LINE__, #condition, weft_last_error()), exit(1)))
#define OK(call) EXPECT((call) == WEFT_STATUS_OK)
#define SIZED(type) .struct_size = sizeof(type)

static const float SCREEN[3][3] = {{-1, -1, 0.5f}, {-1, 3, 0.5f}, {3, -1, 0.5f}};
static const char VS[] = "vs_3_0\ndcl_position v0\ndcl_position o0\nadd o0, v0, c0";
static const char PS[] = "ps_3_0\nmov oC0, c0";
static const char TEXTURED[] = "ps_3_0\ndcl_2d s0\ntexld oC0, c0, s0";

static WeftRenderer *renderer;

static WeftShader *shader(const char *text) {
    WeftShader *result;
    OK(weft_shader_create("test.asm", text, strlen(text), &result));
    return result;
}

/* The shaders are destroyed at once: the pipeline keeps them alive. */
static void set_pipeline(WeftPass *pass, const char *pixel_shader, WeftPipelineDesc desc) {
    WeftVertexAttribute position = {SIZED(position), .semantic = "POSITION", .format = WEFT_FORMAT_RGB32F};
    WeftShader *vs = shader(VS), *ps = shader(pixel_shader);
    WeftPipeline *pipeline;
    desc.struct_size = sizeof desc;
    desc.vertex_shader = vs, desc.pixel_shader = ps, desc.attributes = &position, desc.attribute_count = 1;
    OK(weft_pipeline_create(&desc, &pipeline));
    weft_shader_destroy(vs);
    weft_shader_destroy(ps);
    OK(weft_pass_set_pipeline(pass, pipeline));
    weft_pipeline_destroy(pipeline);
    OK(weft_pass_set_vertices(pass, 0, SCREEN, sizeof SCREEN, sizeof SCREEN[0]));
}

static void set_c0(WeftPass *pass, WeftStage stage, float x, float y, float z, float w) {
    WeftBindings *bindings;
    OK(weft_bindings_create(&bindings));
    OK(weft_bindings_set_floats(bindings, 0, (float[]){x, y, z, w}, 4));
    OK(weft_pass_set_bindings(pass, stage, bindings));
    weft_bindings_destroy(bindings);
}

/* A 2x2 pass into rows of three pixels, cleared to opaque blue, with depth and stencil. */
static WeftPass *begin(uint32_t pixels[6]) {
    WeftTarget target = {SIZED(target), .pixels = pixels, .size = 24, .row_pitch = 12, .format = WEFT_FORMAT_BGRA8};
    WeftTarget depth = {SIZED(depth), .format = WEFT_FORMAT_D24S8};
    WeftColorAttachment color = {SIZED(color), .target = &target, .clear = 1, .clear_color = {0, 0, 1, 1}};
    WeftPassDesc desc = {SIZED(desc), .colors = &color, .color_count = 1, .depth = &depth,
                         .width = 2,  .height = 2,      .clear_depth = 1, .depth_value = 1};
    WeftPass *pass;
    memset(pixels, 7, 24);
    OK(weft_pass_begin(renderer, &desc, &pass));
    return pass;
}

static void blends_inside_the_scissor_and_leaves_the_row_padding(void) {
    uint32_t pixels[6];
    WeftPass *pass = begin(pixels);
    WeftBlendDesc add = {SIZED(add), .source = WEFT_BLEND_ONE, .destination = WEFT_BLEND_ONE, .kept_channels = 8};
    WeftCounts counts = {SIZED(counts)};
    set_pipeline(pass, PS, (WeftPipelineDesc){.blends = &add, .blend_count = 1});
    set_c0(pass, WEFT_STAGE_PIXEL, 1, 0.2f, 0, 0);
    OK(weft_pass_set_scissors(pass, &(WeftRect){1, 0, 1, 2}, 1));
    OK(weft_pass_set_indices(pass, (uint16_t[]){9, 1, 2, 3}, 4, 2));
    OK(weft_pass_draw_indexed(pass, 3, 1, 1, -1, 0));
    OK(weft_pass_finish(pass, &counts));
    EXPECT(pixels[0] == 0xff0000ff && pixels[1] == 0xffff33ff && pixels[2] == 0x07070707 && pixels[4] == 0xffff33ff);
    EXPECT(counts.input_primitives == 1 && counts.samples_passed == 2);
}

static void queries_count_what_passes_depth_and_stencil(void) {
    uint32_t pixels[6];
    WeftPass *pass = begin(pixels);
    WeftDepthStencilDesc tests = {SIZED(tests), .depth_test = WEFT_COMPARE_LESS,
                                  .stencil_test = {WEFT_COMPARE_EQUAL, WEFT_COMPARE_NEVER},
                                  .stencil_pass = {WEFT_STENCIL_OP_INCREMENT_CLAMP}};
    /* Depth offset, stencil reference, and the samples that pass. */
    const struct { float z; uint32_t reference, passed; } draws[] = {{0, 0, 4}, {0.1f, 1, 0}, {-0.1f, 0, 0}, {-0.1f, 1, 4}};
    WeftQuery *queries[4];
    set_pipeline(pass, PS, (WeftPipelineDesc){.depth_stencil = &tests});
    for (int i = 0; i < 4; i++) {
        OK(weft_query_create(&queries[i]));
        set_c0(pass, WEFT_STAGE_VERTEX, 0, 0, draws[i].z, 0);
        OK(weft_pass_set_stencil_reference(pass, draws[i].reference));
        OK(weft_pass_begin_query(pass, queries[i]));
        OK(weft_pass_draw(pass, 3, 1, 0, 0));
        OK(weft_pass_end_query(pass));
    }
    OK(weft_pass_finish(pass, NULL));
    for (int i = 0; i < 4; i++) {
        WeftCounts counts = {SIZED(counts)};
        OK(weft_query_counts(queries[i], &counts));
        EXPECT(counts.samples_passed == draws[i].passed);
        weft_query_destroy(queries[i]);
    }
}

static void samples_a_generated_mip_level(void) {
    uint32_t pixels[6];
    uint8_t mean = 0;
    WeftTextureDesc desc = {SIZED(desc), .format = WEFT_FORMAT_R8, .width = 2, .height = 2, .mips = UINT32_MAX};
    WeftTexture *texture;
    WeftBindings *bindings;
    WeftPass *pass = begin(pixels);
    OK(weft_texture_create(renderer, &desc, &texture));
    OK(weft_texture_write(texture, NULL, (uint8_t[]){0, 40, 80, 120}, 4, 0));
    OK(weft_texture_generate_mips(texture));
    OK(weft_texture_read(texture, &(WeftRegion){SIZED(WeftRegion), .mip = 1}, &mean, 1, 0));
    EXPECT(mean == 60);
    OK(weft_bindings_create(&bindings));
    OK(weft_bindings_set_texture(bindings, 0, texture, &(WeftViewDesc){SIZED(WeftViewDesc), .first_mip = 1}));
    weft_texture_destroy(texture);
    set_pipeline(pass, TEXTURED, (WeftPipelineDesc){0});
    OK(weft_pass_set_bindings(pass, WEFT_STAGE_PIXEL, bindings));
    weft_bindings_destroy(bindings);
    OK(weft_pass_draw(pass, 3, 1, 0, 0));
    OK(weft_pass_finish(pass, NULL));
    EXPECT((pixels[0] >> 16 & 0xff) == 60);
}

static void resolves_masked_samples(void) {
    float pixel = -1;
    WeftTarget samples = {SIZED(samples), .format = WEFT_FORMAT_R32F};
    WeftTarget mean = {SIZED(mean), .pixels = &pixel, .size = sizeof pixel, .format = WEFT_FORMAT_R32F};
    WeftColorAttachment color = {SIZED(color), .target = &samples, .resolve = &mean};
    WeftPassDesc desc = {SIZED(desc), .colors = &color, .color_count = 1, .width = 1, .height = 1, .samples = 4};
    WeftPass *pass;
    OK(weft_pass_begin(renderer, &desc, &pass));
    set_pipeline(pass, PS, (WeftPipelineDesc){.disabled_samples = 1});
    /* Direct3D 9's pixels reach half their width beyond the viewport. */
    OK(weft_pass_set_vertices(pass, 0, (float[]){-9, -9, 0, -9, 27, 0, 27, -9, 0}, 36, 12));
    set_c0(pass, WEFT_STAGE_PIXEL, 8, 0, 0, 0);
    OK(weft_pass_draw(pass, 3, 1, 0, 0));
    OK(weft_pass_finish(pass, NULL));
    EXPECT(pixel == 6);
    color.target = &mean, desc.samples = 1;
    EXPECT(weft_pass_begin(renderer, &desc, &pass) == WEFT_STATUS_INVALID_ARGUMENT && strstr(weft_last_error(), "overlap"));
}

static void runs_a_shader_over_arrays(void) {
    WeftShader *vs = shader(VS);
    WeftBindings *bindings;
    float moved[3][2];
    WeftInput input = {SIZED(input), .name = "position", .data = SCREEN, .size = sizeof SCREEN, .format = WEFT_FORMAT_RGB32F};
    WeftOutput output = {SIZED(output), .name = "POSITION", .data = moved, .components = 2};
    OK(weft_bindings_create(&bindings));
    OK(weft_bindings_set_floats(bindings, 0, (float[]){10, 20}, 2));
    OK(weft_run_shader(renderer, vs, bindings, 3, &input, 1, &output, 1));
    EXPECT(moved[0][0] == 9 && moved[1][1] == 23 && moved[2][0] == 13);
    weft_bindings_destroy(bindings);
    weft_shader_destroy(vs);
}

static void a_cancelled_renderer_resumes(void) {
    uint32_t pixels[6];
    OK(weft_renderer_cancel(renderer));
    EXPECT(weft_pass_finish(begin(pixels), NULL) == WEFT_STATUS_CANCELLED);
    OK(weft_renderer_resume(renderer));
    OK(weft_pass_finish(begin(pixels), NULL));
    EXPECT(pixels[0] == 0xff0000ff);
}

static void structs_of_older_and_newer_callers_work(void) {
    struct { WeftTextureDesc known; uint64_t later; } desc = {{SIZED(desc), .format = WEFT_FORMAT_R8, .width = 1}, 0};
    WeftCounts counts = {.struct_size = offsetof(WeftCounts, input_primitives), .input_vertices = 5, .input_primitives = 5};
    WeftTexture *texture;
    WeftQuery *query;
    OK(weft_texture_create(renderer, &desc.known, &texture));
    weft_texture_destroy(texture);
    desc.later = 1;
    EXPECT(weft_texture_create(renderer, &desc.known, &texture) == WEFT_STATUS_INVALID_ARGUMENT && !texture);
    desc.known.struct_size = offsetof(WeftTextureDesc, mips), desc.known.samples = 3;
    OK(weft_texture_create(renderer, &desc.known, &texture));
    weft_texture_destroy(texture);
    desc.known.struct_size = 0;
    EXPECT(weft_texture_create(renderer, &desc.known, &texture) && strstr(weft_last_error(), "struct_size"));
    OK(weft_query_create(&query));
    OK(weft_query_counts(query, &counts));
    EXPECT(counts.input_vertices == 0 && counts.input_primitives == 5);
    weft_query_destroy(query);
}

static void bad_arguments_are_refused_with_a_reason(void) {
    WeftShader *bad;
    WeftBuffer *buffer;
    WeftTexture *texture;
    WeftPipeline *pipeline;
    EXPECT(weft_shader_create("bad.asm", "ps_2_0\nmove", 11, &bad) == WEFT_STATUS_INVALID_SHADER && !bad);
    EXPECT(strstr(weft_last_error(), "bad.asm") && strstr(weft_last_error(), "line 2"));
    EXPECT(weft_shader_create(NULL, PS, 1, &bad) == WEFT_STATUS_NULL_POINTER && strstr(weft_last_error(), "name"));
    EXPECT(weft_shader_create("", NULL, 1, &bad) == WEFT_STATUS_NULL_POINTER);
    EXPECT(weft_shader_create("", PS, 1, NULL) == WEFT_STATUS_NULL_POINTER);
    EXPECT(weft_buffer_create(NULL, NULL, 4, &buffer) == WEFT_STATUS_NULL_POINTER);
    EXPECT(weft_buffer_create(renderer, NULL, SIZE_MAX, &buffer) == WEFT_STATUS_LIMIT_EXCEEDED);
    EXPECT(weft_texture_create(renderer, NULL, &texture) == WEFT_STATUS_NULL_POINTER);
    EXPECT(weft_texture_create(renderer, &(WeftTextureDesc){SIZED(WeftTextureDesc), .format = 999}, &texture));
    EXPECT(strstr(weft_last_error(), "999 is no WeftFormat"));
    EXPECT(weft_pipeline_create(&(WeftPipelineDesc){SIZED(WeftPipelineDesc)}, &pipeline) == WEFT_STATUS_NULL_POINTER);
    EXPECT(weft_pass_draw(NULL, 3, 1, 0, 0) == WEFT_STATUS_NULL_POINTER);
    EXPECT(weft_pass_finish(NULL, NULL) == WEFT_STATUS_NULL_POINTER);
    EXPECT(weft_sincos(NULL, NULL, NULL, 1) == WEFT_STATUS_NULL_POINTER);
    weft_pass_destroy(NULL);
}

static int thread_count(void) {
    char line[256];
    int count = 0;
    FILE *status = fopen("/proc/self/status", "r");
    while (fgets(line, sizeof line, status) && sscanf(line, "Threads: %d", &count) != 1) {}
    fclose(status);
    return count;
}

/* Rounding upward would make the sum 1 + 2^-23. */
static void one_thread_starts_none_and_ignores_the_callers_rounding(void) {
    float pixel = 1;
    WeftTarget target = {SIZED(target), .pixels = &pixel, .size = sizeof pixel, .format = WEFT_FORMAT_R32F};
    WeftColorAttachment color = {SIZED(color), .target = &target};
    WeftPassDesc desc = {SIZED(desc), .colors = &color, .color_count = 1, .width = 1, .height = 1};
    WeftBlendDesc add = {SIZED(add), .destination = WEFT_BLEND_ONE};
    WeftPass *pass;
    fesetround(FE_UPWARD);
    OK(weft_renderer_create(&(WeftRendererDesc){SIZED(WeftRendererDesc), .threads = 1}, &renderer));
    OK(weft_pass_begin(renderer, &desc, &pass));
    set_pipeline(pass, PS, (WeftPipelineDesc){.blends = &add, .blend_count = 1});
    set_c0(pass, WEFT_STAGE_PIXEL, 1e-10f, 0, 0, 0);
    OK(weft_pass_draw(pass, 3, 1, 0, 0));
    OK(weft_pass_finish(pass, NULL));
    EXPECT(pixel == 1 && fegetround() == FE_UPWARD && thread_count() == 1);
    weft_renderer_destroy(renderer);
    fesetround(FE_TONEAREST);
}

int main(void) {
    one_thread_starts_none_and_ignores_the_callers_rounding();
    OK(weft_renderer_create(NULL, &renderer));
    blends_inside_the_scissor_and_leaves_the_row_padding();
    queries_count_what_passes_depth_and_stencil();
    samples_a_generated_mip_level();
    resolves_masked_samples();
    runs_a_shader_over_arrays();
    a_cancelled_renderer_resumes();
    structs_of_older_and_newer_callers_work();
    bad_arguments_are_refused_with_a_reason();
    weft_renderer_destroy(renderer);
    return 0;
}
