using Moho.Models;

namespace Moho.PotentialFields;

/// <summary>An anomalous field in nT. It is NaN on a corner of a magnetised body, where it has no bound.</summary>
/// <param name="TotalNt">The part along the Earth's field, which a total-field magnetometer measures.</param>
/// <param name="AlongNt">The horizontal part along the profile.</param>
public readonly record struct MagneticAnomaly(double TotalNt, double DownNt, double AlongNt);

/// <summary>Magnetic anomalies of uniformly magnetised polygons, without self-demagnetisation.</summary>
public static class Magnetics
{
    private const double NanoteslaPerAmpPerMetre = 400 * Math.PI;

    // The field jumps across a face, so a point on the ground is put a micron above it.
    private const double LiftKm = 1e-9;

    // Far enough for a layer's end to add nothing.
    private const double EndlessKm = 1e8;

    /// <param name="field">The Earth's field, in nT.</param>
    /// <param name="azimuthDeg">The bearing of the profile's x axis, clockwise from north.</param>
    public static MagneticAnomaly[] Anomaly(
        IReadOnlyList<Body> bodies, IReadOnlyList<FieldPoint> points, MagneticVector field, double azimuthDeg, CancellationToken cancellation = default)
    {
        if (!(field.Strength is >= 0 and <= 1e7 && Math.Abs(field.InclinationDeg) <= 90 && double.IsFinite(field.DeclinationDeg + azimuthDeg)))
        {
            throw new InputException("Give the Earth's field as its strength in nT, its inclination (-90 to 90) and its declination.");
        }

        var earth = Direction(field, azimuthDeg);
        var sources = bodies.Select(body => (body.Strike, Edges: body.Edges(1), Nt: Magnetisation(body, field, azimuthDeg)))
            .Where(source => source.Nt != default).ToList();
        Gravity.CheckSize(10.0 * sources.Sum(source => source.Edges.Length), points);
        var anomalies = new MagneticAnomaly[points.Count];
        Threads.For(points.Count, i =>
        {
            var sum = sources.Aggregate(default(Triple), (total, source) =>
                total + Field(source.Edges, source.Strike, source.Nt, points[i].XKm, -(points[i].HeightKm ?? 0)));
            anomalies[i] = new(sum.X * earth.X + sum.Y * earth.Y + sum.Z * earth.Z, sum.Z, sum.X);
        }, cancellation);
        return anomalies;
    }

    /// <summary>Each layer as a polygon that carries on level beyond the model's ends, ready to be given a magnetisation.</summary>
    public static IReadOnlyList<Body> BodiesOf(LayeredModel2D model) => [.. model.Layers.Select((layer, i) =>
        Sheet(model.Bends(layer.Top, model.Boundary(i + 1)), layer.Top.At, model.Boundary(i + 1).At) with { Name = layer.Name ?? $"layer {i + 1}" })];

    /// <summary>The basement of a grid: all that lies below the depth where a velocity is first reached.</summary>
    public static Body BasementOf(GridModel grid, double velocityKmS)
    {
        double Top(int column)
        {
            var row = Enumerable.Range(0, grid.Rows).FirstOrDefault(row => grid[column, row] >= velocityKmS, -1);
            return grid.Surface[column] + (row <= 0 ? grid.Below[row < 0 ? ^1 : 0]
                : double.Lerp(grid.Below[row - 1], grid.Below[row], (velocityKmS - grid[column, row - 1]) / (grid[column, row] - grid[column, row - 1])));
        }

        if (grid.Velocities.Max() < velocityKmS)
        {
            throw new InputException($"The grid nowhere reaches {velocityKmS} km/s. Choose a basement velocity below {grid.Velocities.Max():F2}.");
        }

        var floorKm = grid.Surface.Max() + grid.Below[^1];
        return Sheet(grid.X, new NodeLine(grid.X.Select((x, column) => new Node(x, Top(column)))).At, _ => floorKm) with { Name = "basement" };
    }

    private static Body Sheet(double[] xKm, Func<double, double> topKm, Func<double, double> bottomKm)
    {
        (double, double)[] Line(Func<double, double> depthKm) => [(-EndlessKm, depthKm(xKm[0])), .. xKm.Select(x => (x, depthKm(x))), (EndlessKm, depthKm(xKm[^1]))];
        return new([.. Line(topKm), .. Enumerable.Reverse(Line(bottomKm))]);
    }

    private static Triple Direction(MagneticVector vector, double azimuthDeg)
    {
        var (down, level) = double.SinCosPi(vector.InclinationDeg / 180);
        var (right, along) = double.SinCosPi((vector.DeclinationDeg - azimuthDeg) / 180);
        return new(level * along, level * right, down);
    }

    // μ0 M, in nT.
    private static Triple Magnetisation(Body body, MagneticVector field, double azimuthDeg) => Direction(field, azimuthDeg) * (body.Susceptibility * field.Strength)
        + (body.Remanence is { } remanence ? Direction(remanence, azimuthDeg) * (remanence.Strength * NanoteslaPerAmpPerMetre) : default);

    // Poisson's relation: the field is the magnetisation times the second derivatives of ∫ dV / R, over 4π.
    private static Triple Field(Edge[] edges, (double FromKm, double ToKm)? strike, Triple nt, double x, double depth)
    {
        Triple byX = default, byZ = default;
        var winding = 0.0;
        for (var i = 0; i < edges.Length; i++)
        {
            var edge = edges[i];
            if (edge.X1 == x && edge.Z1 == depth && IsCorner(edges, edge))
            {
                return new(double.NaN, double.NaN, double.NaN);
            }

            var (start, end, distance, length) = edge.SeenFrom(x + LiftKm / 1000, depth - LiftKm);
            var angle = Math.Atan2(distance * length, start * end + distance * distance);
            var face = strike is { } ends
                ? FiniteFace(start, end, distance, ends)
                : new(Math.Log((end * end + distance * distance) / (start * start + distance * distance)), 0, 2 * angle);
            double alongX = (edge.X2 - edge.X1) / length, alongZ = (edge.Z2 - edge.Z1) / length;
            var pull = new Triple(face.X * alongX - face.Z * alongZ, face.Y, face.X * alongZ + face.Z * alongX);
            byX += pull * alongZ;
            byZ += pull * -alongX;
            winding += angle;
        }

        // Laplace's equation supplies the term of the end faces; inside a body the magnetisation itself adds to the field.
        var inside = Math.Abs(winding) > Math.PI && (strike is not var (from, to) || from * to < 0) ? 1 : 0;
        var byY = new Triple(byX.Y, -4 * Math.PI * inside - byX.X - byZ.Z, byZ.Y);
        return (byX * nt.X + byY * nt.Y + byZ * nt.Z) * (1 / (4 * Math.PI)) + nt * inside;
    }

    // A vertex in the middle of a straight side is no corner.
    private static bool IsCorner(Edge[] edges, Edge leaving) => edges.Any(edge => edge.X2 == leaving.X1 && edge.Z2 == leaving.Z1
        && Math.Abs(Math.Sin(Math.Atan2(edge.Z2 - edge.Z1, edge.X2 - edge.X1) - Math.Atan2(leaving.Z2 - leaving.Z1, leaving.X2 - leaving.X1))) > 1e-9);

    // ∫∫ r / R³ over a rectangle: along the edge, along strike, and along the normal.
    private static Triple FiniteFace(double start, double end, double distance, (double FromKm, double ToKm) strike)
    {
        Triple Corner(double s, double y) => new(
            -Math.Asinh(y / Math.Max(double.Hypot(s, distance), 1e-30)),
            -Math.Asinh(s / Math.Max(double.Hypot(y, distance), 1e-30)),
            distance == 0 ? 0 : Math.Atan(s * y / (distance * Math.Sqrt(s * s + y * y + distance * distance))));

        return Corner(end, strike.ToKm) + Corner(start, strike.FromKm) + (Corner(start, strike.ToKm) + Corner(end, strike.FromKm)) * -1;
    }

    private readonly record struct Triple(double X, double Y, double Z)
    {
        public static Triple operator +(Triple a, Triple b) => new(a.X + b.X, a.Y + b.Y, a.Z + b.Z);

        public static Triple operator *(Triple a, double factor) => new(a.X * factor, a.Y * factor, a.Z * factor);
    }
}
