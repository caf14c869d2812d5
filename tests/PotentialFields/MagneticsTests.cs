using Moho.Formats.PotentialFields;
using Moho.PotentialFields;
using static Moho.Tests.PotentialFields.Shapes;

namespace Moho.Tests.PotentialFields;

public class MagneticsTests
{
    private static readonly MagneticVector Vertical = new(50_000, 90, 0);

    [Theory]
    [InlineData(60, 10, 40)]
    [InlineData(-25, -5, 200)]
    [InlineData(0, 0, 0)]
    public void A_cylinder_is_a_line_of_dipoles(double inclination, double declination, double azimuth)
    {
        var body = Cylinder(3, 1) with { Susceptibility = 0.02, Remanence = new(1.5, -40, 170) };
        var (earth, remanent) = (Unit(inclination, declination - azimuth), Unit(-40, 170 - azimuth));
        double mx = 1000 * earth.X + 600 * Math.PI * remanent.X, mz = 1000 * earth.Z + 600 * Math.PI * remanent.Z;
        var points = Points(-10, 10, 9, 0.3);
        foreach (var (point, anomaly) in points.Zip(Magnetics.Anomaly([body], points, new(50_000, inclination, declination), azimuth)))
        {
            double x = point.XKm, z = -3.3, r2 = x * x + z * z, along = 2 * (mx * x + mz * z) / r2;
            double bx = (along * x - mx) / (2 * r2), bz = (along * z - mz) / (2 * r2);
            Assert.Equal([bx, bz, bx * earth.X + bz * earth.Z], [anomaly.AlongNt, anomaly.DownNt, anomaly.TotalNt], (a, b) => Math.Abs(a - b) < 1e-7);
        }
    }

    [Theory]
    [InlineData(2)]
    [InlineData(0)]
    public void A_deep_dyke_matches_the_closed_form(double topKm)
    {
        var points = Points(-9, 9, 13);
        var (mx, _, mz) = Unit(55, 0);
        foreach (var (point, anomaly) in points.Zip(Magnetics.Anomaly([Box(-1, 1, topKm, 1e8) with { Susceptibility = 0.01 }], points, new(50_000, 55, 0), 0)))
        {
            var angle = Math.Atan2(point.XKm + 1, topKm) - Math.Atan2(point.XKm - 1, topKm);
            var logRatio = Math.Log(double.Hypot(point.XKm + 1, topKm) / double.Hypot(point.XKm - 1, topKm));
            Assert.Equal(500 / (2 * Math.PI) * (mz * angle - mx * logRatio), anomaly.DownNt, 1e-4);
            Assert.Equal(500 / (2 * Math.PI) * (-mx * angle - mz * logRatio), anomaly.AlongNt, 1e-4);
        }
    }

    [Fact]
    public void Poissons_relation_gives_the_gravity_gradient_of_GMT()
    {
        var rows = Repository.Rows(Repository.Data("gravity/basin.csv"));
        var bodies = PolygonFiles.Read(Repository.Data("gravity/basin.polygons.txt"))
            .Select(body => body with { Susceptibility = body.DensityContrastGCm3 }).ToList();
        var anomalies = Magnetics.Anomaly(bodies, [.. rows.Select(row => new FieldPoint(row.Number("x_km"), 1))], Vertical, 0);
        Assert.All(rows.Zip(anomalies), pair => Assert.Equal(pair.First.Number("vgg_eotvos_1km_up"), pair.Second.DownNt / 50_000 * 4 * Math.PI * G * 10, 1e-5));
    }

    [Fact]
    public void A_small_cube_off_the_line_is_a_dipole()
    {
        var anomaly = Magnetics.Anomaly([Box(-0.05, 0.05, 2.95, 3.05) with { Susceptibility = 1, Strike = (1.95, 2.05) }], [new(1.5)], new(50_000, 40, 70), 20)[0];
        var (mx, my, mz) = Unit(40, 50);
        var r = Math.Sqrt(1.5 * 1.5 + 4 + 9);
        var cosine = (1.5 * mx - 2 * my - 3 * mz) / r;
        Assert.Equal(1, anomaly.TotalNt / (50 / (4 * Math.PI * r * r * r) * (3 * cosine * cosine - 1)), 1e-4);
    }

    [Fact]
    public void The_field_is_unbounded_on_a_corner_and_uniform_inside_a_cylinder()
    {
        Assert.True(double.IsNaN(Magnetics.Anomaly([Box(0, 1, 0, 1) with { Susceptibility = 0.01 }], [new(0)], Vertical, 0)[0].TotalNt));
        Assert.Equal(250, Magnetics.Anomaly([Cylinder(0, 1) with { Susceptibility = 0.01 }], [new(0.2)], Vertical, 0)[0].DownNt, 1e-6);
    }

    [Fact]
    public void A_level_layer_has_no_anomaly()
    {
        var layer = Magnetics.BodiesOf(new(0, 10, [Layer(Line((0, 0), (5, 0), (10, 0)), 6)], Line((0, 9))))[0] with { Susceptibility = 0.05 };
        Assert.All(Magnetics.Anomaly([layer], Points(0, 10, 5), new(50_000, 60, 0), 0), anomaly => Assert.Equal(0, anomaly.TotalNt, 1e-3));
    }

    private static (double X, double Y, double Z) Unit(double inclinationDeg, double bearingDeg)
    {
        double inclination = double.DegreesToRadians(inclinationDeg), bearing = double.DegreesToRadians(bearingDeg);
        return (Math.Cos(inclination) * Math.Cos(bearing), Math.Cos(inclination) * Math.Sin(bearing), Math.Sin(inclination));
    }
}
