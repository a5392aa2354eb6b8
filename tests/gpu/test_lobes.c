// The lobes of glTF's material extensions under a light and under an environment, compared with
// the formulas of their specifications. As in glTF, a BRDF here includes its factor 1 / pi.
#include "support/floor.h"

typedef struct {
    vec3s N, L, V, H;
    double NL, NV, NH, VH;
} Angles;

// What one channel shows under a light of intensity 1, which is pi lux.
typedef double Shade(Angles at, int channel);

static const double BASE[] = {0.5, 0.25, 0.1};
#define BASE_KEYS "'color': [0.5, 0.25, 0.1], 'roughness': 0.5, "

static Angles angles(vec3s N, vec3s L, vec3s V) {
    const vec3s H = glms_vec3_normalize(glms_vec3_add(L, V));
    return (Angles){N,
                    L,
                    V,
                    H,
                    glms_vec3_dot(N, L),
                    glms_vec3_dot(N, V),
                    glms_vec3_dot(N, H),
                    glms_vec3_dot(V, H)};
}

static double mix(double a, double b, double share) {
    return a + (b - a) * share;
}

static double schlick(double f0, double cosine) {
    return f0 + (1 - f0) * pow(1 - cosine, 5);
}

static double f0_of(double ior, double other) {
    return pow((ior - other) / (ior + other), 2);
}

static double specular_brdf(Angles at, double roughness) {
    const double a2 = pow(roughness, 4);
    const double D = a2 / (M_PI * pow(at.NH * at.NH * (a2 - 1) + 1, 2));
    return D * 0.5 /
           (at.NL * sqrt(at.NV * at.NV * (1 - a2) + a2) +
            at.NV * sqrt(at.NL * at.NL * (1 - a2) + a2));
}

// In gnomon an ordinary white surface shows a light's whole intensity. So where glTF dims diffuse
// light by the Fresnel term, gnomon takes off only what is reflected head-on beyond the usual 4%.
static double diffuse_brdf(double color, double largest_f0) {
    return color / M_PI * fmin((1 - largest_f0) / 0.96, 1);
}

static double shown(Angles at, double brdf) {
    return brdf * M_PI * fmax(at.NL, 0);
}

static double plain_brdf(Angles at, int c) {
    return diffuse_brdf(BASE[c], 0.04) + schlick(0.04, at.VH) * specular_brdf(at, 0.5);
}

// Compares the floor under a lamp, seen from straight above and from 60 degrees. With `mirror_only`
// it compares just the pixel in the middle, where the lamp is mirrored.
static void compare(const char *keys, Shade *shade, bool mirror_only) {
    for (int view = 0; view < 2; view++) {
        const float tilt = (float)view * GLM_PIf / 3;
        const vec3s V = VEC3(0, cosf(tilt), sinf(tilt));
        const vec3s lamp = VEC3(0, 1.5F * V.y, -1.5F * V.z);
        const Image *image = render(
            FLOOR_SCENE,
            text("materials.m={" BASE_KEYS
                 "%s}\ncamera.position=[0, %.9f, %.9f]\nobjects.0.size=9\n"
                 "lights.0={'type': 'point', 'position': [0, %.9f, %.9f], 'attenuation': [1, 0, 0],"
                 " 'intensity': 0.3, 'shadows': false}",
                 keys, 9 * V.y, 9 * V.z, lamp.y, lamp.z));
        const int reach = mirror_only ? 0 : 20;
        for (int y = 20 - reach; y <= 20 + reach; y += 2) {
            for (int x = 20 - reach; x <= 20 + reach; x += 2) {
                const vec3s P = VEC3((float)(x - 20) / 10, 0, (float)(y - 20) / 10 / V.y);
                const Angles at =
                    angles(VEC3(0, 1, 0), glms_vec3_normalize(glms_vec3_sub(lamp, P)), V);
                assert_linear(image, x, y, fmin(0.3 * shade(at, 0), 1), fmin(0.3 * shade(at, 1), 1),
                              fmin(0.3 * shade(at, 2), 1));
            }
        }
    }
}

static void assert_shading(const char *keys, Shade *shade) {
    compare(keys, shade, false);
}

static double diamond(Angles at, int c) {
    const double f0 = f0_of(2.42, 1);
    return shown(at, diffuse_brdf(BASE[c], f0) + schlick(f0, at.VH) * specular_brdf(at, 0.5));
}

TEST(ior_sets_the_reflectance) {
    assert_shading("'ior': 2.42", diamond);
}

// The red channel's F0 is clamped to 1 before the weight applies.
static double tinted(Angles at, int c) {
    const double f0 = fmin(f0_of(2, 1) * (const double[]){20, 3, 0.5}[c], 1);
    const double dielectric =
        diffuse_brdf(BASE[c], 0.4) + 0.4 * schlick(f0, at.VH) * specular_brdf(at, 0.5);
    const double metal = schlick(BASE[c], at.VH) * specular_brdf(at, 0.5);
    return shown(at, mix(dielectric, metal, 0.25));
}

static double lambertian(Angles at, int c) {
    return shown(at, BASE[c] / M_PI);
}

TEST(specular_scales_and_tints_only_the_dielectric) {
    assert_shading(
        "'ior': 2, 'specular_factor': 0.4, 'specular_color': [20, 3, 0.5], 'metallic': 0.25",
        tinted);
    assert_shading("'specular_factor': 0", lambertian);
}

static double glossy(Angles at, int c) {
    const double f0 = (const double[]){0.1, 0.3, 0.6}[c];
    return shown(at, BASE[c] * (1 - 0.6) / M_PI + schlick(f0, at.VH) * specular_brdf(at, 1 - 0.4));
}

TEST(specular_glossiness_gives_the_reflectance_itself) {
    assert_shading("'specular': [0.1, 0.3, 0.6], 'glossiness': 0.4", glossy);
}

// The coat dims emission too. Its normal leans along u and v by these slopes.
static double coated(Angles at, int c, float u, float v) {
    const Angles coat = angles(glms_vec3_normalize(VEC3(u, 1, -v)), at.L, at.V);
    return mix(shown(at, plain_brdf(at, c)) + 1, shown(coat, specular_brdf(coat, 0.35)),
               0.8 * schlick(0.04, coat.NV));
}

static double evenly_coated(Angles at, int c) {
    return coated(at, c, 0, 0);
}

static double unevenly_coated(Angles at, int c) {
    return coated(at, c, 0.5F * 0.6F, 0.5F * 0.2F);
}

#define COAT "'clearcoat': 0.8, 'clearcoat_roughness': 0.35, 'emissive': 0.3"

TEST(clearcoat_lies_over_the_base_with_normals_of_its_own) {
    assert_shading(COAT, evenly_coated);
    write_png("lean.png", 1, 1, (uint8_t[]){204, 153, 255, 255});
    assert_shading(COAT ", 'clearcoat_normal_map': 'lean.png', 'clearcoat_normal_strength': 0.5",
                   unevenly_coated);
}

static const double SHEEN_ALPHA = 0.6 * 0.6;

static double sheen_l(double x) {
    const double t = pow(1 - SHEEN_ALPHA, 2);
    return mix(21.5473, 25.3245, t) /
               (1 + mix(3.82987, 3.32435, t) * pow(x, mix(0.19823, 0.16801, t))) +
           mix(-1.97760, -1.27393, t) * x + mix(-4.32054, -4.85967, t);
}

static double sheen_lambda(double cosine) {
    return exp(cosine < 0.5 ? sheen_l(cosine) : 2 * sheen_l(0.5) - sheen_l(fmax(1 - cosine, 0)));
}

static double sheen_brdf(Angles at) {
    const double D =
        (2 + 1 / SHEEN_ALPHA) * pow(fmax(1 - at.NH * at.NH, 0), 0.5 / SHEEN_ALPHA) / (2 * M_PI);
    return D / ((1 + sheen_lambda(at.NV) + sheen_lambda(at.NL)) * 4 * at.NV * at.NL);
}

// The specification's E, summed over an even grid of half of the hemisphere.
static double sheen_albedo_at(double cosine) {
    enum { STEPS = 16 };
    const vec3s V = VEC3(sqrtf(fmaxf(1 - (float)(cosine * cosine), 0)), (float)cosine, 0);
    double sum = 0;
    for (int i = 0; i < STEPS; i++) {
        for (int j = 0; j < STEPS; j++) {
            const float up = ((float)i + 0.5F) / STEPS;
            const float turn = ((float)j + 0.5F) / STEPS * GLM_PIf;
            const float out = sqrtf(1 - up * up);
            sum +=
                sheen_brdf(angles(VEC3(0, 1, 0), VEC3(out * cosf(turn), up, out * sinf(turn)), V)) *
                up;
        }
    }
    return sum * 2 * M_PI / (STEPS * STEPS);
}

static double velvet(Angles at, int c) {
    const double scaling = 1 - 0.9 * fmax(sheen_albedo_at(at.NV), sheen_albedo_at(at.NL));
    return shown(at,
                 (const double[]){0.2, 0.5, 0.9}[c] * sheen_brdf(at) + plain_brdf(at, c) * scaling);
}

TEST(sheen_is_added_and_dims_the_base_by_its_albedo) {
    assert_shading("'sheen_color': [0.2, 0.5, 0.9], 'sheen_roughness': 0.6", velvet);
}

// A panorama that is brightest towards +Z, and dark at the zenith. It stays below 2.
static double radiance_from(vec3s L) {
    return 0.5 * (1 + L.z) * (1 - 0.9 * L.y);
}

// The integral of the BRDF over that panorama.
static double sheen_under_panorama(vec3s V) {
    enum { STEPS = 32 };
    double sum = 0;
    for (int i = 0; i < STEPS; i++) {
        for (int j = 0; j < STEPS; j++) {
            const float up = ((float)i + 0.5F) / STEPS;
            const float turn = ((float)j + 0.5F) / STEPS * 2 * GLM_PIf;
            const float out = sqrtf(1 - up * up);
            const vec3s L = VEC3(out * cosf(turn), up, out * sinf(turn));
            sum += sheen_brdf(angles(VEC3(0, 1, 0), L, V)) * up * radiance_from(L);
        }
    }
    return sum * 2 * M_PI / (STEPS * STEPS);
}

static void write_panorama(const char *path) {
    enum { WIDTH = 64, HEIGHT = 32 };
    uint8_t pixels[HEIGHT][WIDTH][4];
    for (int y = 0; y < HEIGHT; y++) {
        for (int x = 0; x < WIDTH; x++) {
            const float polar = ((float)y + 0.5F) / HEIGHT * GLM_PIf;
            const float turn = (((float)x + 0.5F) / WIDTH - 0.5F) * 2 * GLM_PIf;
            const vec3s L = VEC3(sinf(polar) * cosf(turn), cosf(polar), sinf(polar) * sinf(turn));
            memset(pixels[y][x], (int)lround(srgb_byte(radiance_from(L) / 2)), 3);
            pixels[y][x][3] = 255;
        }
    }
    write_png(path, WIDTH, HEIGHT, pixels[0][0]);
}

// The base is black and reflects nothing.
static const Image *under_panorama(const char *keys, vec3s V) {
    write_panorama("sky.png");
    return render(FLOOR_SCENE, text("materials.m={'color': 0, 'specular_factor': 0, %s}\n"
                                    "environment={'map': 'sky.png', 'intensity': 2}\n"
                                    "camera.position=[%g, %g, %g]",
                                    keys, 9 * V.x, 9 * V.y, 9 * V.z));
}

TEST(clearcoat_mirrors_the_environment) {
    assert_grey(under_panorama("'clearcoat': 0.8", VEC3(0, 0.28F, -0.96F)), 20, 20,
                0.8 * schlick(0.04, 0.28) * radiance_from(VEC3(0, 0.28F, 0.96F)));
}

// The radiance is linear along each axis, so its mean is that of the mean direction.
TEST(diffuse_transmission_passes_the_irradiance_from_behind) {
    assert_grey(under_panorama("'diffuse_transmission': 0.4", VEC3(0, 0.6F, 0.8F)), 20, 20,
                0.4 * radiance_from(VEC3(0, -2.0F / 3, 0)));
}

// The shader takes a dozen blurred taps, so the radiance that it finds may be off by 0.05.
// The irradiance in their place would be the same from every side.
TEST(sheen_reflects_the_environment_behind_the_eye) {
    const vec3s views[] = {VEC3(0, 1, 0.01F),   VEC3(0, 0.6F, 0.8F),   VEC3(0, 0.6F, -0.8F),
                           VEC3(0.8F, 0.6F, 0), VEC3(0, 0.28F, 0.96F), VEC3(-0.96F, 0.28F, 0)};
    for (size_t i = 0; i < COUNT_OF(views); i++) {
        const vec3s V = views[i];
        const Image *image = under_panorama("'sheen_color': 1, 'sheen_roughness': 0.6", V);
        const double expected = sheen_under_panorama(V);
        const double margin = 0.05 * sheen_albedo_at(V.y);
        const int value = image_pixel(image, 20, 20)[0];
        REQUIRE(value >= srgb_byte(expected - margin) && value <= srgb_byte(expected + margin),
                "view %zu shows %d, not %.1f", i, value, srgb_byte(expected));
    }
}

// The floor's u runs along X, and its v along -Z.
static double brushed_along(Angles at, int c, float turn) {
    const vec3s T = VEC3(cosf(turn), 0, -sinf(turn));
    const vec3s B = glms_vec3_cross(at.N, T);
    const double ab = 0.5 * 0.5;
    const double a_t = mix(ab, 1, 0.7 * 0.7);
    const double f = pow(ab * glms_vec3_dot(T, at.H), 2) + pow(a_t * glms_vec3_dot(B, at.H), 2) +
                     pow(a_t * ab * at.NH, 2);
    const double D = pow(a_t * ab, 3) / (f * f * M_PI);
    const double view =
        at.NL * hypot(hypot(a_t * glms_vec3_dot(T, at.V), ab * glms_vec3_dot(B, at.V)), at.NV);
    const double light =
        at.NV * hypot(hypot(a_t * glms_vec3_dot(T, at.L), ab * glms_vec3_dot(B, at.L)), at.NL);
    return shown(at, schlick(BASE[c], at.VH) * D * 0.5 / (view + light));
}

static double brushed(Angles at, int c) {
    return brushed_along(at, c, 0.5F);
}

static double brushed_by_map(Angles at, int c) {
    return brushed_along(at, c, 0.5F + atan2f(0.6F, -0.2F));
}

TEST(anisotropy_stretches_the_highlight) {
    assert_shading("'metallic': 1, 'anisotropy_strength': 0.7, 'anisotropy_rotation': 0.5",
                   brushed);
    write_png("grooves.png", 1, 1, (uint8_t[]){102, 204, 204, 255});
    assert_shading("'metallic': 1, 'anisotropy_strength': 0.875, 'anisotropy_rotation': 0.5, "
                   "'anisotropy_map': 'grooves.png'",
                   brushed_by_map);
}

static double gaussian_response(double path, double shift, double height, double center,
                                double variance) {
    const double phase = 2 * M_PI * path * 1e-9;
    return height * sqrt(2 * M_PI * variance) * cos(center * phase + shift) *
           exp(-phase * phase * variance) / 1.0685e-7;
}

// A film of index 1.4 and 350 nm. The specification gives each of X, Y and Z the phase shift of one
// of red, green and blue; the bases here have the same shift in all three.
static double film_fresnel(double base_f0, double cos1, int c) {
    static const double TO_RGB[3][3] = {{3.2404542, -1.5371385, -0.4985314},
                                        {-0.9692660, 1.8760108, 0.0415560},
                                        {0.0556434, -0.2040259, 1.0572252}};
    const double ior = 1.4;
    const double cos2 = sqrt(1 - (1 - cos1 * cos1) / (ior * ior));
    const double base_ior = (1 + sqrt(base_f0)) / (1 - sqrt(base_f0));
    const double R12 = schlick(f0_of(ior, 1), cos1);
    const double R23 = schlick(f0_of(base_ior, ior), cos2);
    const double Rs = pow(1 - R12, 2) * R23 / (1 - R12 * R23);
    double sum = R12 + Rs;
    for (int m = 1; m <= 2; m++) {
        const double path = m * 2 * ior * 350 * cos2;
        const double shift = m * (base_ior < ior ? 2 * M_PI : M_PI);
        const double X = gaussian_response(path, shift, 5.4856e-13, 1.6810e6, 4.3278e9) +
                         gaussian_response(path, shift, 9.7470e-14, 2.2399e6, 4.5282e9);
        const double Y = gaussian_response(path, shift, 4.4201e-13, 1.7953e6, 9.3046e9);
        const double Z = gaussian_response(path, shift, 5.2481e-13, 2.2084e6, 6.6121e9);
        sum += (Rs - (1 - R12)) * pow(R12 * R23, m / 2.0) * 2 *
               (TO_RGB[c][0] * X + TO_RGB[c][1] * Y + TO_RGB[c][2] * Z);
    }
    return fmax(sum, 0);
}

static double filmed(double f0, double cosine, int c) {
    return mix(schlick(f0, cosine), film_fresnel(f0, cosine, c), 0.9);
}

// The metal and the dielectric each get a film, and are mixed afterwards.
static double iridescent(Angles at, int c, double metallic) {
    double largest = 0;
    for (int i = 0; i < 3; i++) {
        largest = fmax(largest, filmed(0.04, at.NV, i));
    }
    const double grazing = schlick(0, at.NV);
    const double dielectric = diffuse_brdf(BASE[c], (largest - grazing) / (1 - grazing)) +
                              filmed(0.04, at.NV, c) * specular_brdf(at, 0.5);
    return shown(at, mix(dielectric, filmed(BASE[c], at.NV, c) * specular_brdf(at, 0.5), metallic));
}

static double soap(Angles at, int c) {
    return iridescent(at, c, 0);
}

static double beetle(Angles at, int c) {
    return iridescent(at, c, 0.5);
}

static double anodised(Angles at, int c) {
    return iridescent(at, c, 1);
}

static double plain(Angles at, int c) {
    return shown(at, plain_brdf(at, c));
}

#define FILM "'iridescence': 0.9, 'iridescence_ior': 1.4, 'iridescence_thickness_maximum': 350"

// The specification evaluates the film at the viewing angle, which is a facet's own only where the
// light is mirrored.
TEST(iridescence_replaces_the_fresnel_term) {
    compare(FILM, soap, true);
    compare(FILM ", 'metallic': 1", anodised, true);
    compare(FILM ", 'metallic': 0.5", beetle, true);
    assert_shading("'iridescence': 1, 'iridescence_thickness_maximum': 0", plain);
}

#define LEAF "'diffuse_transmission': 0.4, 'diffuse_transmission_color': [0.3, 0.9, 0.1]"

static double leaf_from_front(Angles at, int c) {
    return shown(at, plain_brdf(at, c) - 0.4 * BASE[c] / M_PI);
}

static void assert_backlit(const Image *image, int x, int y, double light) {
    assert_linear(image, x, y, 0.4 * 0.3 * light, 0.4 * 0.9 * light, 0.4 * 0.1 * light);
}

TEST(diffuse_transmission_moves_light_to_the_other_side) {
    assert_shading(LEAF, leaf_from_front);
    const char *scene =
        "materials.m={" BASE_KEYS LEAF "}\n"
        "lights.0={'type': 'directional', 'direction': [0.6, 0.8, 0], 'shadows': false}\n%s";
    assert_backlit(render(FLOOR_SCENE, text(scene, "")), 9, 9, 0.8);
    assert_backlit(render(FLOOR_SCENE, text(scene, "materials.m.metallic=0.25")), 9, 9, 0.8 * 0.75);
    assert_backlit(render(FLOOR_SCENE, text(scene, "materials.m.ior=3")), 9, 9,
                   0.8 * M_PI * diffuse_brdf(1, 0.25));
}

// The box hides (1, 0, 0) from each light, and the one above the leaf is on its far side.
TEST(a_backlit_leaf_is_shaded_by_others_but_not_by_itself) {
    const char *const lights[] = {
        "'type': 'directional', 'direction': [0.6, 0.8, 0]",
        "'type': 'spot', 'position': [-2, -4, 0], 'target': [0, 0, 0], 'inner': 50, 'outer': 60, "
        "'attenuation': [1, 0, 0]",
        "'type': 'point', 'position': [-2, -4, 0], 'attenuation': [1, 0, 0]"};
    for (size_t i = 0; i < COUNT_OF(lights); i++) {
        const Image *image = render(
            FLOOR_SCENE, text("materials.m={" BASE_KEYS LEAF "}\nlights.0={%s}\n"
                              "objects.1={'shape': 'box', 'size': 0.4, 'position': [0.25, -1, 0]}\n"
                              "objects.2={'shape': 'box', 'size': 0.4, 'position': [0, 1, -1.5]}",
                              lights[i]));
        assert_backlit(image, 30, 20, 0);
        for (int y = 10; y < 40; y++) {
            for (int x = 1; x < 22; x++) {
                const double distance = hypot(hypot(x / 10.0, (y - 20) / 10.0), 4);
                assert_backlit(image, x, y, i == 0 ? 0.8 : 4 / distance);
            }
        }
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(ior_sets_the_reflectance),
        cmocka_unit_test(specular_scales_and_tints_only_the_dielectric),
        cmocka_unit_test(specular_glossiness_gives_the_reflectance_itself),
        cmocka_unit_test(clearcoat_lies_over_the_base_with_normals_of_its_own),
        cmocka_unit_test(sheen_is_added_and_dims_the_base_by_its_albedo),
        cmocka_unit_test(clearcoat_mirrors_the_environment),
        cmocka_unit_test(diffuse_transmission_passes_the_irradiance_from_behind),
        cmocka_unit_test(sheen_reflects_the_environment_behind_the_eye),
        cmocka_unit_test(anisotropy_stretches_the_highlight),
        cmocka_unit_test(iridescence_replaces_the_fresnel_term),
        cmocka_unit_test(diffuse_transmission_moves_light_to_the_other_side),
        cmocka_unit_test(a_backlit_leaf_is_shaded_by_others_but_not_by_itself),
    };
    return cmocka_run_group_tests(tests, scratch_enter, render_leave);
}
