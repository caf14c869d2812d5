using Moho.Surveys;

namespace Moho.Refraction;

/// <summary>Every way that the velocity may vary is one more column of path lengths. This builds the columns and reads their coefficients.</summary>
internal sealed class VelocityLaw(TimeTermOptions options)
{
    private int RiseColumn => 1 + options.Regions.Count;

    private int AnisotropyColumn => RiseColumn + (options.VelocityRisesWithRange ? 1 : 0);

    public double[][] Columns(IReadOnlyList<Pick> picks)
    {
        List<double[]> columns = [[.. picks.Select(pick => pick.RangeKm)], .. options.Regions.Select(region => picks.Select(region.PathKm).ToArray())];
        for (var i = 0; i < picks.Count && options.Regions.Count > 0; i++)
        {
            columns[0][i] -= columns.Skip(1).Sum(column => column[i]);
            if (columns.Exists(column => !(column[i] >= -0.01 * picks[i].RangeKm)))
            {
                throw new InputException($"The lengths within regions from {picks[i].Shot} to {picks[i].Station} must be at least 0, and add up to no more than its range of {picks[i].RangeKm:0.###} km.");
            }
        }

        if (options.VelocityRisesWithRange)
        {
            columns.Add([.. picks.Select(pick => -pick.RangeKm * pick.RangeKm)]);
        }

        if (options.IsAnisotropic)
        {
            static double Doubled(Pick pick) => 2 * double.DegreesToRadians(pick.AzimuthDeg
                ?? throw new InputException($"Anisotropy needs azimuths, and the pick from {pick.Shot} to {pick.Station} has none. Give both sites positions in sites.csv, or leave the pick out."));
            columns.Add([.. picks.Select(pick => pick.RangeKm * Math.Cos(Doubled(pick)))]);
            columns.Add([.. picks.Select(pick => pick.RangeKm * Math.Sin(Doubled(pick)))]);
        }

        return [.. columns];
    }

    /// <summary>Why a column's coefficient cannot be found, and the cure.</summary>
    public string Undetermined(int column, IReadOnlyList<Pick> picks) =>
        column == 0 && options.Regions.Count == 0 ? NetworkAdvice.Unreversed(picks)
        : column < RiseColumn ? $"The velocity of {(column == 0 ? "the rock outside the regions" : $"region '{options.Regions[column - 1].Name}'")} is undetermined: "
            + "the terms can absorb it. It needs reversed paths that begin or end inside that rock; otherwise merge it with its neighbour."
        : column < AnisotropyColumn ? "The rise of velocity with range is undetermined. It needs the same sites observed over a wide spread of ranges."
        : "Anisotropy is undetermined: it needs reversed paths along at least three well-separated azimuths.";

    public TimeTermSolution Describe(TimeTermSolution solution, TermFit fit, IReadOnlyList<Pick> picks, List<Warning> warnings)
    {
        solution = solution with { RegionVelocities = [.. options.Regions.Select((region, k) => (region.Name, fit.Derive(s => 1 / s[k + 1])))] };
        if (options.VelocityRisesWithRange)
        {
            // The path time ln(1 + KX/V₀)/K is cut after its second term.
            var rise = fit.Derive(s => 2 * s[RiseColumn] / (s[0] * s[0]));
            var neglectedS = rise.Value * rise.Value * Math.Pow(picks.Max(pick => pick.RangeKm) * fit.Slownesses[0], 3) / 3;
            solution = solution with { VelocityRisePerS = rise };
            if (neglectedS > fit.Sigma)
            {
                warnings.Add(new("rise-too-steep", $"The velocity rises too fast for the quadratic form, which is out by {neglectedS:0.###} s at the longest range. Solve in range windows instead."));
            }
        }

        if (options.IsAnisotropic)
        {
            var at = AnisotropyColumn;
            var percent = fit.Derive(s => 200 * double.Hypot(s[at], s[at + 1]) / s[0]);
            var fastDeg = (double.RadiansToDegrees(Math.Atan2(-fit.Slownesses[at + 1], -fit.Slownesses[at])) / 2 + 180) % 180;
            var swing = fit.Derive(s => Math.IEEERemainder(double.RadiansToDegrees(Math.Atan2(-s[at + 1], -s[at])) / 2 - fastDeg, 180));
            solution = solution with { Anisotropy = new(percent, swing with { Value = fastDeg }) };
            if (!(percent.Value > 2.5 * percent.StandardError))
            {
                warnings.Add(new("anisotropy-not-significant", "The anisotropy is no larger than noise could make it, so its fast direction means little."));
            }
        }

        return solution;
    }
}
