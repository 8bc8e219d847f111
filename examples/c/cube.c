/* A lit, textured, multisampled cube: cube VERTEX_SHADER PIXEL_SHADER OUT.png */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <weft.h>

#include "png.h"

#define SIZED(type) .struct_size = sizeof(type)

enum { WIDTH = 640, HEIGHT = 480, TEXELS = 128 };

typedef struct {
    float position[3], normal[3], uv[2];
} Vertex;

static void check(WeftStatus status) {
    if (status != WEFT_STATUS_OK) {
        fprintf(stderr, "cube: %s\n", weft_last_error());
        exit(1);
    }
}

static WeftShader *load_shader(const char *path) {
    static char source[1 << 16];
    WeftShader *shader;
    FILE *file = fopen(path, "rb");
    if (!file) {
        perror(path);
        exit(1);
    }
    check(weft_shader_create(path, source, fread(source, 1, sizeof source, file), &shader));
    fclose(file);
    return shader;
}

static WeftPipeline *create_pipeline(const WeftShader *vs, const WeftShader *ps) {
    const WeftVertexAttribute attributes[] = {
        {SIZED(WeftVertexAttribute), "POSITION", WEFT_FORMAT_RGB32F, .offset = offsetof(Vertex, position)},
        {SIZED(WeftVertexAttribute), "NORMAL", WEFT_FORMAT_RGB32F, .offset = offsetof(Vertex, normal)},
        {SIZED(WeftVertexAttribute), "TEXCOORD", WEFT_FORMAT_RG32F, .offset = offsetof(Vertex, uv)},
    };
    const WeftDepthStencilDesc depth = {SIZED(depth), .depth_test = WEFT_COMPARE_LESS};
    const WeftPipelineDesc desc = {
        SIZED(desc),          .vertex_shader = vs,     .pixel_shader = ps, .attributes = attributes,
        .attribute_count = 3, .depth_stencil = &depth, .topology = WEFT_TOPOLOGY_TRIANGLE_STRIP,
    };
    WeftPipeline *pipeline;
    check(weft_pipeline_create(&desc, &pipeline));
    return pipeline;
}

/* A strip of four vertices for each face. */
static WeftBuffer *create_faces(const WeftRenderer *renderer) {
    Vertex vertices[24] = {0};
    for (int i = 0; i < 24; i++) {
        Vertex *vertex = &vertices[i];
        const int axis = i / 8;
        vertex->position[axis] = vertex->normal[axis] = i & 4 ? 1 : -1;
        vertex->uv[0] = i & 1;
        vertex->uv[1] = i >> 1 & 1;
        vertex->position[(axis + 1) % 3] = 2 * vertex->uv[0] - 1;
        vertex->position[(axis + 2) % 3] = 2 * vertex->uv[1] - 1;
    }
    WeftBuffer *buffer;
    check(weft_buffer_create(renderer, vertices, sizeof vertices, &buffer));
    return buffer;
}

/* Threads that pass over and under each other. */
static WeftTexture *create_weave(const WeftRenderer *renderer) {
    static uint8_t texels[TEXELS][TEXELS][4];
    static const uint8_t colors[2][3] = {{250, 140, 50}, {70, 170, 230}};
    for (int y = 0; y < TEXELS; y++) {
        for (int x = 0; x < TEXELS; x++) {
            const int over = (x / 16 + y / 16) % 2;
            const float bulge = sqrtf(sinf(3.14159f * ((over ? x : y) % 16 + 0.5f) / 16));
            for (int channel = 0; channel < 3; channel++) texels[y][x][channel] = colors[over][channel] * bulge;
        }
    }
    const WeftTextureDesc desc = {
        SIZED(desc), .format = WEFT_FORMAT_RGBA8_SRGB, .width = TEXELS, .height = TEXELS, .mips = UINT32_MAX,
    };
    WeftTexture *texture;
    check(weft_texture_create(renderer, &desc, &texture));
    check(weft_texture_write(texture, NULL, texels, sizeof texels, 0));
    check(weft_texture_generate_mips(texture));
    return texture;
}

static void set_camera(WeftBindings *bindings, const WeftShader *vs) {
    const float sy = sinf(0.6f), cy = cosf(0.6f), sx = sinf(-0.5f), cx = cosf(-0.5f);
    const float world[16] = {cy, sy * sx, -sy * cx, 0, 0, cx, sx, 0, sy, -cy * sx, cy * cx, 0, 0, 0, 5, 1};
    const float zoom = 2.4f, projection[16] = {zoom * HEIGHT / WIDTH, 0, 0, 0, 0, zoom, 0, 0, 0, 0, 1, 1, 0, 0, -1, 0};
    check(weft_bindings_set_named_floats(bindings, vs, "world", world, 16));
    check(weft_bindings_set_named_floats(bindings, vs, "view_projection", projection, 16));
}

/* The samples and their depths exist only inside the pass; the mean of the samples lands in `pixels`. */
static WeftPass *begin_pass(const WeftRenderer *renderer, uint8_t *pixels) {
    const WeftTarget samples = {SIZED(samples), .format = WEFT_FORMAT_RGBA8_SRGB};
    const WeftTarget depth = {SIZED(depth), .format = WEFT_FORMAT_D32F};
    const WeftTarget picture = {SIZED(picture), .pixels = pixels, .size = WIDTH * HEIGHT * 4, .format = samples.format};
    const WeftColorAttachment color = {
        SIZED(color), .target = &samples, .resolve = &picture, .clear = 1, .clear_color = {0.01f, 0.015f, 0.03f, 1},
    };
    const WeftPassDesc desc = {
        SIZED(desc),      .colors = &color, .color_count = 1, .depth = &depth,  .width = WIDTH,
        .height = HEIGHT, .samples = 4,     .clear_depth = 1, .depth_value = 1,
    };
    WeftPass *pass;
    check(weft_pass_begin(renderer, &desc, &pass));
    return pass;
}

int main(int argc, char **argv) {
    static uint8_t pixels[WIDTH * HEIGHT * 4];
    if (argc != 4) {
        fputs("usage: cube VERTEX_SHADER PIXEL_SHADER OUT.png\n", stderr);
        return 2;
    }
    WeftRenderer *renderer;
    WeftBindings *bindings;
    /* One small frame needs no threads. With 0, there is one for each core. */
    check(weft_renderer_create(&(WeftRendererDesc){SIZED(WeftRendererDesc), .threads = 1}, &renderer));
    check(weft_bindings_create(&bindings));
    WeftShader *vs = load_shader(argv[1]), *ps = load_shader(argv[2]);
    WeftPipeline *pipeline = create_pipeline(vs, ps);
    WeftBuffer *faces = create_faces(renderer);
    WeftTexture *weave = create_weave(renderer);

    /* Both shaders come from one source file, so they agree on the constants and can share their bindings. */
    check(weft_bindings_set_defaults(bindings, ps));
    check(weft_bindings_set_named_texture(bindings, ps, "albedo", weave, NULL));
    set_camera(bindings, vs);

    WeftPass *pass = begin_pass(renderer, pixels);
    check(weft_pass_set_pipeline(pass, pipeline));
    check(weft_pass_set_bindings(pass, WEFT_STAGE_VERTEX, bindings));
    check(weft_pass_set_bindings(pass, WEFT_STAGE_PIXEL, bindings));
    check(weft_pass_set_vertex_buffer(pass, 0, faces, sizeof(Vertex), 0));
    for (uint32_t face = 0; face < 6; face++) check(weft_pass_draw(pass, 4, 1, 4 * face, 0));
    check(weft_pass_finish(pass, NULL));

    weft_texture_destroy(weave);
    weft_buffer_destroy(faces);
    weft_pipeline_destroy(pipeline);
    weft_shader_destroy(ps);
    weft_shader_destroy(vs);
    weft_bindings_destroy(bindings);
    weft_renderer_destroy(renderer);
    if (save_png(argv[3], pixels, WIDTH, HEIGHT)) {
        perror(argv[3]);
        return 1;
    }
    return 0;
}
