using Moho.Numerics;
using Moho.Refraction;
using Moho.Surveys;

namespace Moho.Reflection;

/// <summary>A pick in a matrix: T − X/V in s for a refraction, T² − X²/V² in s² for a reflection.</summary>
public sealed record MatrixPoint(PlacedPick Pick, double Value);

/// <summary>
/// The travel-time matrix of Lewis (1986): reduced times of one phase, placed by the positions of station and shot. Shallow delays
/// make stripes along the axes, reflector relief makes stripes along midpoint lines, and a wrong velocity makes them along distance lines.
/// </summary>
public sealed class TravelTimeMatrix
{
    /// <param name="velocityKmS">By default that of the best line or hyperbola through the picks.</param>
    public TravelTimeMatrix(LinePicks line, double? velocityKmS = null)
    {
        if (line.Profile is null)
        {
            throw new UndeterminedException("no-positions", "A matrix places picks by the positions of their sites. Give x_km or coordinates in sites.csv.");
        }

        List<Pick> picks = [.. line.Picks.Select(placed => placed.Pick)];
        (Line, IsSquared) = (line, Phases.IsReflection(line.Phase));
        VelocityKmS = velocityKmS ?? (IsSquared ? Hyperbola.Fit(picks)?.VelocityKmS.Value : LineFit.Of(picks).VelocityKmS.Value) ?? 0;
        if (!(VelocityKmS is > 0 and < 1e3))
        {
            throw new UndeterminedException("no-velocity", $"The {line.Phase} times give no velocity to reduce them by. Give one with --reduce.");
        }

        Points = [.. line.Picks.Select(placed => new MatrixPoint(placed, IsSquared
            ? Math.Pow(placed.Pick.TimeS, 2) - Math.Pow(placed.Pick.RangeKm / VelocityKmS, 2)
            : placed.Pick.ReducedTimeS(VelocityKmS)))];
        Sides = [.. Points.GroupBy(point => point.Pick.ShotKm > point.Pick.StationKm).OrderBy(side => side.Key).Select(side => new MatrixSide(side.Key, [.. side]))];
    }

    public LinePicks Line { get; }

    public bool IsSquared { get; }

    public double VelocityKmS { get; }

    public IReadOnlyList<MatrixPoint> Points { get; }

    /// <summary>Shots before the stations and shots beyond them, which are never joined by a contour.</summary>
    public IReadOnlyList<MatrixSide> Sides { get; }

    /// <summary>Whether there are enough picks, close enough together, for contours to mean something.</summary>
    public bool IsDense => Line.Warnings.All(warning => warning.Code != "off-line") && Sides.Any(side =>
        side.Points.Count >= 100 && side.Points.DistinctBy(point => point.Pick.Pick.Shot).Count() >= 8
            && side.Points.DistinctBy(point => point.Pick.Pick.Station).Count() >= 8);
}

/// <summary>One side of the spread, interpolated along each shot's gather and then from shot to shot, so that it passes through every pick.</summary>
public sealed class MatrixSide
{
    // Gaps of up to this many usual spacings are bridged.
    private const double WidestGap = 4.5;
    private readonly (double[] StationsKm, double[] ShotsKm, double[] Values)[] gathers;

    internal MatrixSide(bool shotsLieBeyond, List<MatrixPoint> points)
    {
        (ShotsLieBeyond, Points) = (shotsLieBeyond, points);
        gathers = [.. points.GroupBy(point => point.Pick.Pick.Shot).Select(gather => gather.OrderBy(point => point.Pick.StationKm).ToList()).Select(gather => (
            gather.Select(point => point.Pick.StationKm).ToArray(), gather.Select(point => point.Pick.ShotKm).ToArray(), gather.Select(point => point.Value).ToArray()))];
        var fallbackKm = 0.02 * Math.Max(points.Max(point => point.Pick.Pick.RangeKm), 1e-6);
        double Spacing(Func<PlacedPick, string> site, Func<PlacedPick, double> position)
        {
            var places = points.GroupBy(point => site(point.Pick)).Select(group => group.Average(point => position(point.Pick))).Order().ToList();
            return Statistics.Median(places.Zip(places.Skip(1), (a, b) => b - a).Where(gap => gap > 1e-9).DefaultIfEmpty(fallbackKm));
        }

        (StationSpacingKm, ShotSpacingKm) = (Spacing(placed => placed.Pick.Station, placed => placed.StationKm),
            Spacing(placed => placed.Pick.Shot, placed => placed.ShotKm));
    }

    public bool ShotsLieBeyond { get; }

    public IReadOnlyList<MatrixPoint> Points { get; }

    public double StationSpacingKm { get; }

    public double ShotSpacingKm { get; }

    /// <summary>The values under one station position, at each shot position; NaN far from any pick.</summary>
    internal double[] Column(double stationKm, IReadOnlyList<double> shotsKm)
    {
        var crossings = gathers
            .Select(gather => (ShotKm: Interpolation.Linear(gather.StationsKm, gather.ShotsKm, stationKm),
                Value: Near(gather.StationsKm, gather.Values, stationKm, StationSpacingKm)))
            .Where(crossing => !double.IsNaN(crossing.Value)).OrderBy(crossing => crossing.ShotKm).ToList();
        double[] positions = [.. crossings.Select(crossing => crossing.ShotKm)], values = [.. crossings.Select(crossing => crossing.Value)];
        return [.. shotsKm.Select(shotKm => positions.Length > 0 && shotKm > stationKm == ShotsLieBeyond ? Near(positions, values, shotKm, ShotSpacingKm) : double.NaN)];
    }

    private static double Near(double[] positions, double[] values, double x, double spacing)
    {
        var below = Interpolation.Interval(positions, x);
        var above = Math.Min(below + 1, positions.Length - 1);
        if (x > positions[below] && x < positions[above] && positions[above] - positions[below] <= WidestGap * spacing)
        {
            return Interpolation.Linear(positions, values, x);
        }

        var nearest = Math.Abs(x - positions[below]) <= Math.Abs(x - positions[above]) ? below : above;
        return Math.Abs(x - positions[nearest]) <= 0.6 * spacing ? values[nearest] : double.NaN;
    }
}
