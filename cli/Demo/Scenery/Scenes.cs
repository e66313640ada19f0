using static Framewatch.Cli.Backdrops;
using static Framewatch.Cli.Props;

namespace Framewatch.Cli;

internal static class Scenes
{
    public static Scene Alps() => new(
        [
            Sky(0x2A66C0, 0xBCD8F0, 0xFFFFFF, new(540, 40), seed: 1),
            Mountains(1, foot: 235, height: 215, rock: 0x6C6C78, haze: 0x8FB0CE, snowLine: 140, seed: 3),
            Ground(2, level: 236, swell: 8, 0x6F9440, 0x38582A, spacing: 5, Pines(36, 0x2C5434), bottom: 254),
        ],
        shore: 254,
        [Ground(4, level: 350, swell: 20, 0x6C8F38, 0x2F4A20, spacing: 150, Pines(150, 0x23482A))]);

    public static Scene Canyon() => new(
        [
            Sky(0x3F5FA8, 0xFFC078, 0xFFC4A0, new(180, 130), seed: 9),
            Mesas(1, foot: 235, height: 110, 0xB8603C, haze: 0xE8A888, hazeShare: 0.45f, seed: 2),
            Mesas(2, foot: 275, height: 125, 0xC0602E, haze: 0xE8A888, hazeShare: 0.08f, seed: 14),
            Ground(3, level: 282, swell: 10, 0xE0A060, 0xA86434, spacing: 34, Trees(16, 0x6C7038, 0x8A6A34)),
            Ground(5, level: 338, swell: 16, 0xB87440, 0x6C3C22, spacing: 190, Cacti(105)),
        ],
        shore: Scene.Height,
        []);

    public static Scene Fjord() => new(
        [
            Sky(0x3A4C9C, 0xFFB08C, 0xF0A8B0, new(430, 105), seed: 21),
            Mountains(1, foot: 238, height: 165, rock: 0x6C5884, haze: 0xC890A0, snowLine: 120, seed: 41),
            Ground(2, level: 238, swell: 12, 0x6C6448, 0x383C38, spacing: 7, Pines(44, 0x2C4040), bottom: 262),
        ],
        shore: 262,
        [Ground(4, level: 352, swell: 18, 0x585838, 0x2C3028, spacing: 210, Pines(140, 0x243834))]);

    public static Scene Valley() => new(
        [
            Sky(0x3C82D8, 0xD8ECF4, 0xFFFFFF, new(90, 50), seed: 33),
            Mountains(1, foot: 225, height: 95, rock: 0x5C7C78, haze: 0xA8C8D8, snowLine: 0, seed: 8),
            Ground(2, level: 228, swell: 22, 0xA8C058, 0x5C9040, spacing: 16, Trees(22, 0x3C7034, 0x5C8434)),
            Balloons(2, count: 8),
            Ground(3, level: 278, swell: 26, 0xE0C848, 0x6C9C34, spacing: 48, Trees(46, 0x38702C, 0x70942C)),
            Ground(5, level: 340, swell: 18, 0x6CA034, 0x2E5A20, spacing: 260, Trees(110, 0x2E6428, 0x5C8428)),
        ],
        shore: Scene.Height,
        []);

    public static Scene Autumn() => new(
        [
            Sky(0x5890C8, 0xF8E4C0, 0xFFF4E4, new(330, 85), seed: 47),
            Mountains(1, foot: 225, height: 150, rock: 0x7C6860, haze: 0xC8B4A8, snowLine: 95, seed: 19),
            Ground(2, level: 218, swell: 20, 0xB89040, 0x74582C, spacing: 7, Trees(34, 0xC84820, 0xE8B030), bottom: 258),
        ],
        shore: 258,
        [Ground(4, level: 352, swell: 18, 0xA87830, 0x583C1C, spacing: 240, Trees(125, 0xC0381C, 0xE89424))]);

    public static Scene Arctic() => new(
        [
            Sky(0x1C4C7C, 0xF4C4C0, 0xE8D4E4, new(500, 120), seed: 58),
            Mountains(1, foot: 245, height: 185, rock: 0x44506C, haze: 0x9CA8CC, snowLine: 205, seed: 27),
            Ground(2, level: 252, swell: 16, 0xC8D4E8, 0x8CA0C8, spacing: 9, Pines(40, 0x2C4850)),
            Ground(4, level: 322, swell: 26, 0xD4DCEC, 0x7C94C0, spacing: 70, Pines(115, 0x1E3C40)),
        ],
        shore: Scene.Height,
        []);
}
