using Moho.Models;
using Moho.Numerics;

namespace Moho.Benchmarks.Blind;

/// <summary>Seeded crusts 300 km long, with basins, lateral changes of velocity and 5 to 10 km of Moho relief.</summary>
internal static class RandomCrust
{
    public const double LengthKm = 300;

    public static LayeredModel2D Make(SeededRandom random, bool isMarine)
    {
        var xs = Interpolation.Spaced(-5, LengthKm + 5, 63);
        NodeLine Line(Func<double, double> value) => new(xs.Select(x => new Node(x, value(x))));
        var ground = isMarine ? Wavy(random, random.Uniform(0.1, 0.5), random.Uniform(0.8, 2.5), 150) : Wavy(random, -random.Uniform(0.2, 0.7), 0, 40);
        var basins = Enumerable.Range(0, 2 + random.Index(2)).Select(_ => (XKm: random.Uniform(20, 280), WidthKm: random.Uniform(10, 25), DepthKm: random.Uniform(1, 3))).ToList();
        var veneerKm = random.Uniform(0.2, 0.8);
        double Basement(double x) => ground(x) + veneerKm + basins.Sum(basin => basin.DepthKm * Math.Exp(-Math.Pow((x - basin.XKm) / basin.WidthKm, 2)));
        var shallowestKm = random.Uniform(22, 32);
        var moho = Wavy(random, shallowestKm, shallowestKm + random.Uniform(5, 10), 120);
        var share = random.Uniform(0.45, 0.6);
        double coverKmS = isMarine ? random.Uniform(2, 3) : random.Uniform(2.8, 4), upperKmS = random.Uniform(5.8, 6.1), lowerKmS = random.Uniform(6.5, 6.8), mantleKmS = random.Uniform(7.9, 8.2);
        var lateral = Wavy(random, -0.08, 0.08, 80);
        List<Layer2D> layers = isMarine ? [new(NodeLine.Constant(0), NodeLine.Constant(1.5)) { PoissonRatio = 0.5, DensityGCm3 = 1.03 }] : [];
        layers.AddRange([
            new(Line(ground), NodeLine.Constant(coverKmS), Line(x => coverKmS + 0.3 * (Basement(x) - ground(x)))),
            new(Line(Basement), Line(x => upperKmS + lateral(x)), NodeLine.Constant(upperKmS + random.Uniform(0.2, 0.35))),
            new(Line(x => share * moho(x)), NodeLine.Constant(lowerKmS), NodeLine.Constant(lowerKmS + random.Uniform(0.15, 0.4))),
            new(Line(moho), NodeLine.Constant(mantleKmS), NodeLine.Constant(mantleKmS + random.Uniform(0.15, 0.3))),
        ]);
        return new(xs[0], xs[^1], layers, NodeLine.Constant(75));
    }

    /// <summary>The column under the middle of a crust, as flat layers.</summary>
    public static LayeredModel1D Column(LayeredModel2D crust)
    {
        const double X = LengthKm / 2;
        var layers = crust.Layers.Select((layer, i) => new Layer1D(crust.Boundary(i + 1).At(X) - layer.Top.At(X), crust.TopVelocityOf(i).At(X))
        {
            VpBottomKmS = crust.BottomVelocityOf(i).At(X),
            VsKmS = layer.PoissonRatio == 0.5 ? 0 : null,
            Qp = 600,
            Qs = 300,
        }).ToList();
        return new([.. layers, new(0, layers[^1].VpBottomKmS!.Value) { Qp = 600, Qs = 300 }]);
    }

    // Three sines no shorter than the given wavelength, stretched to span exactly from low to high along the line.
    private static Func<double, double> Wavy(SeededRandom random, double low, double high, double shortestKm)
    {
        var waves = Enumerable.Range(0, 3).Select(_ => (WavelengthKm: shortestKm * random.Uniform(1, 4), Phase: random.Uniform(0, 2 * Math.PI))).ToList();
        double Raw(double x) => waves.Sum(wave => wave.WavelengthKm * Math.Sin(2 * Math.PI * x / wave.WavelengthKm + wave.Phase));
        var samples = Interpolation.Spaced(0, LengthKm, 301).Select(Raw).ToList();
        var (least, most) = (samples.Min(), samples.Max());
        return x => double.Lerp(low, high, Math.Clamp((Raw(x) - least) / (most - least), 0, 1));
    }
}
