using Moho.Numerics;

namespace Moho.Rays.Flat;

/// <summary>One arrival in a flat-layered model.</summary>
/// <param name="Phase">The usual name, such as PmP, or the code where there is none.</param>
/// <param name="Code">The name by layer number, such as P3P.</param>
/// <param name="SlownessSKm">The horizontal slowness: one over the apparent velocity.</param>
public sealed record FlatArrival(string Phase, string Code, double OffsetKm, double TimeS, double SlownessSKm);

/// <summary>The travel-time curve of one family of rays. It folds back at its cusps, so an offset may have several arrivals.</summary>
public sealed class FlatBranch
{
    private const int CuspSearchSteps = 48;
    private readonly RayPath path;

    // The ends and cusps in order of slowness; the offset is monotonic between neighbours. A head wave has only its start.
    private readonly (double P, double OffsetKm)[] corners;

    internal FlatBranch(string phase, string code, RayPath path, double steepest, double flattest, bool canFold = false)
    {
        (Phase, Code, this.path) = (phase, code, path);
        double[] slownesses = steepest == flattest ? [steepest] : [steepest, .. canFold ? FindCusps(path, steepest, flattest) : [], flattest];
        corners = [.. slownesses.Select(p => (p, path.OffsetKm(p)))];
    }

    public string Phase { get; }

    public string Code { get; }

    public bool IsHeadWave => corners.Length == 1;

    /// <summary>The least offset reached: for a head wave, the critical distance.</summary>
    public double NearestKm => corners.Min(corner => corner.OffsetKm);

    /// <summary>The greatest offset reached: for a reflection, the grazing distance. It may be infinite.</summary>
    public double FarthestKm => IsHeadWave ? double.PositiveInfinity : corners.Max(corner => corner.OffsetKm);

    /// <summary>The offsets at which the curve folds back.</summary>
    public IReadOnlyList<double> CuspsKm => [.. corners.Skip(1).SkipLast(1).Select(corner => corner.OffsetKm)];

    /// <summary>For a reflection from a faster layer, the offset beyond which it is total.</summary>
    public double? CriticalKm { get; internal init; }

    /// <summary>The intercept of a head wave, or the vertical time of a reflection or direct wave; null for turning rays.</summary>
    public double? InterceptS => IsHeadWave || corners[0].P == 0 ? path.At(corners[0].P).DelayS : null;

    public IEnumerable<FlatArrival> ArrivalsAt(double offsetKm)
    {
        for (var piece = 0; piece < Math.Max(1, corners.Length - 1); piece++)
        {
            if (OnPiece(piece, Math.Abs(offsetKm)) is { } ray)
            {
                yield return new(Phase, Code, offsetKm, ray.TimeS, ray.P);
            }
        }
    }

    /// <summary>Points along the curve out to an offset, in the order of their rays.</summary>
    public IReadOnlyList<(double OffsetKm, double TimeS)> Curve(double maxOffsetKm, int pointsPerPiece = 80)
    {
        var points = new List<(double, double)>();
        for (var piece = 0; piece < Math.Max(1, corners.Length - 1); piece++)
        {
            double from = corners[piece].OffsetKm, to = IsHeadWave ? double.PositiveInfinity : corners[piece + 1].OffsetKm;
            if (Math.Min(from, to) <= maxOffsetKm)
            {
                var offsets = Interpolation.Spaced(Math.Min(from, maxOffsetKm), Math.Min(to, maxOffsetKm), IsHeadWave ? 2 : pointsPerPiece);
                points.AddRange(offsets.Select(x => (x, OnPiece(piece, x)?.TimeS ?? double.NaN)));
            }
        }

        return points;
    }

    /// <summary>The earliest ray to an offset, or null if none gets there.</summary>
    internal (double P, double TimeS)? Earliest(double offsetKm)
    {
        var best = OnPiece(0, offsetKm);
        for (var piece = 1; piece + 1 < corners.Length; piece++)
        {
            best = OnPiece(piece, offsetKm) is { } ray && !(best?.TimeS <= ray.TimeS) ? ray : best;
        }

        return best;
    }

    /// <summary>The curve continued along its tangent from the end nearest to an offset, with the distance to that end.</summary>
    internal (double P, double TimeS, double GapKm) Extended(double offsetKm)
    {
        var (p, endKm) = corners.MinBy(corner => Math.Abs(corner.OffsetKm - offsetKm));
        return (p, path.At(p).DelayS + p * offsetKm, Math.Abs(endKm - offsetKm));
    }

    // Cusps crowd towards the ends of the range, so the scan does too.
    private static IEnumerable<double> FindCusps(RayPath path, double steepest, double flattest)
    {
        double Slowness(double u) => double.Lerp(steepest, flattest, Math.Pow(Math.Sin(u * Math.PI / 2), 2));
        return Roots.All(u => Math.Atan(path.At(Slowness(u)).Spread * steepest * steepest), 1e-4, 1 - 1e-4, CuspSearchSteps, 1e-10).Select(Slowness);
    }

    private (double P, double TimeS)? OnPiece(int piece, double offsetKm)
    {
        var from = corners[piece];
        if (IsHeadWave)
        {
            return offsetKm >= from.OffsetKm ? (from.P, path.At(from.P).DelayS + from.P * offsetKm) : null;
        }

        var to = corners[piece + 1];
        return offsetKm >= Math.Min(from.OffsetKm, to.OffsetKm) && offsetKm <= Math.Max(from.OffsetKm, to.OffsetKm) ? path.Aim(offsetKm, from, to) : null;
    }
}
