namespace Moho.PotentialFields;

/// <summary>A magnetic field or magnetisation. Inclination is positive down, and declination clockwise from north.</summary>
/// <param name="Strength">In nT for a field, and A/m for a magnetisation.</param>
public readonly record struct MagneticVector(double Strength, double InclinationDeg, double DeclinationDeg);

/// <summary>Where a field is observed.</summary>
/// <param name="HeightKm">Above sea level. Null is the ground or sea surface of a velocity model, and zero for polygons.</param>
public readonly record struct FieldPoint(double XKm, double? HeightKm = null);

/// <summary>A uniform body with a polygon for its section. The vertices may run either way round, and the last joins the first.</summary>
public sealed record Body(IReadOnlyList<(double XKm, double DepthKm)> Vertices)
{
    public string? Name { get; init; }

    public double DensityContrastGCm3 { get; init; }

    /// <summary>In SI units.</summary>
    public double Susceptibility { get; init; }

    public MagneticVector? Remanence { get; init; }

    /// <summary>Where the body ends along strike, positive to the right when facing along the profile; null for no ends.</summary>
    public (double FromKm, double ToKm)? Strike { get; init; }

    /// <summary>What is wrong with the body and how to mend it, or null.</summary>
    internal string? Fault() =>
        Vertices.Distinct().Count() < 3 ? "a polygon needs at least three different vertices."
        : !Vertices.All(v => Math.Abs(v.XKm) <= 1e9 && Math.Abs(v.DepthKm) <= 1e9) ? "vertices must lie within 1e9 km of the origin."
        : !(Math.Abs(DensityContrastGCm3) <= 25) ? "no density contrast exceeds 25 g/cm³ (25,000 kg/m³)."
        : !(Math.Abs(Susceptibility) <= 20) ? "the susceptibility must be in SI units, in which rocks lie below 1."
        : Remanence is { } remanence && !(Math.Abs(remanence.InclinationDeg) <= 90 && Math.Abs(remanence.Strength) <= 1e7)
            ? "give the remanence as A/m, inclination (-90 to 90) and declination."
        : Strike is var (from, to) && !(from < to && from >= -1e9 && to <= 1e9) ? "give the ends along strike in rising order, within 1e9 km."
        : null;

    /// <summary>The sides, ordered so that the lower ones run towards greater x.</summary>
    internal Edge[] Edges(double weight)
    {
        if (Fault() is { } fault)
        {
            throw new InputException($"{Name ?? "A body"}: {fault}");
        }

        var sides = Vertices.Select((from, i) => (From: from, To: Vertices[(i + 1) % Vertices.Count])).Where(side => side.From != side.To).ToList();
        var isOrdered = sides.Sum(side => (side.To.XKm - side.From.XKm) * (side.To.DepthKm + side.From.DepthKm)) > 0;
        return [.. sides.Select(side => isOrdered ? side : (From: side.To, To: side.From))
            .Select(side => new Edge(side.From.XKm, side.From.DepthKm, side.To.XKm, side.To.DepthKm, weight))];
    }
}
