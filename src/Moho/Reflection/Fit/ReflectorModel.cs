using Moho.Rays.Flat;

namespace Moho.Reflection;

/// <summary>One row of the linearised problem: a misfit, and its derivatives by a few of the unknowns.</summary>
/// <param name="Group">Rows of a group share one unknown variance.</param>
/// <param name="Spread">The row's standard deviation, as a multiple of its group's.</param>
internal sealed record FitRow(RowGroup Group, double Residual, double Spread, int[] Columns, double[] Slopes)
{
    public double ReflectsAtKm { get; init; }
}

internal enum RowGroup
{
    Reflections,
    BasementPicks,
    SiteDelays,
    Roughness,

    /// <summary>Expectations whose spread is stated in full.</summary>
    Fixed,
}

/// <summary>
/// Times for one trial of the unknowns, which are laid out as depths at the nodes, site delays, their mean, and the crust's parameters.
/// A reflection is two legs through flat layers, meeting at the point of the reflector that makes the time least.
/// </summary>
internal sealed class ReflectorModel
{
    private readonly ReflectionData data;
    private readonly Overburden[] nudged;
    private readonly double[] nudges;

    public ReflectorModel(ReflectionData data, CrustForm form, double[] unknowns)
    {
        (this.data, Form, Unknowns) = (data, form, unknowns);
        var crust = unknowns[FirstCrust..];
        Crust = form.Build(crust);
        nudges = [.. form.Expected.Take(form.LayerParameters).Select(expected => 1e-6 * expected.Spread)];
        nudged = [.. nudges.Select((nudge, k) => form.Build([.. crust.Select((value, j) => j == k ? value + nudge : value)]))];
    }

    public CrustForm Form { get; }

    public double[] Unknowns { get; }

    public Overburden Crust { get; }

    public int FirstDelay => data.NodesKm.Length;

    public int MeanDelay => FirstDelay + data.DelaySites.Count;

    public int FirstCrust => MeanDelay + 1;

    public bool IsPossible => Crust.IsPossible && Unknowns.Take(FirstDelay).All(depthKm => depthKm > data.LevelKm);

    /// <summary>The derivatives of any property of the crust by the crust's parameters.</summary>
    public double[] CrustSlopes(Func<Overburden, double> property)
    {
        var value = property(Crust);
        return [.. nudged.Select((crust, k) => (property(crust) - value) / nudges[k])];
    }

    public FitRow[] Rows(CancellationToken cancellation)
    {
        const int Block = 256;
        var picks = data.Observations;
        var rows = new FitRow[picks.Length];
        Threads.For((picks.Length + Block - 1) / Block, () => new Slab[2 * Crust.MaxSlabs], (block, scratch) =>
        {
            for (var i = block * Block; i < Math.Min(picks.Length, (block + 1) * Block); i++)
            {
                rows[i] = picks[i].IsReflection ? Reflection(picks[i], scratch) : Basement(picks[i]);
            }
        }, cancellation);
        return rows;
    }

    private FitRow Basement(Observation pick)
    {
        var (columns, slopes) = Blank(pick, 0);
        double shotS = Unknowns[columns[0]], stationS = Unknowns[columns[1]], nudgeS = 1e-7 * data.VerticalTimeS;
        double Time(Overburden crust, double extraS) => crust.BasementTimeS(pick.Placed.Pick.RangeKm, pick.Shot, shotS + extraS, pick.Station, stationS);
        var timeS = Time(Crust, 0);
        slopes[0] = slopes[1] = (Time(Crust, nudgeS) - timeS) / nudgeS;
        for (var k = 0; k < nudged.Length; k++)
        {
            slopes[2 + k] = (Time(nudged[k], 0) - timeS) / nudges[k];
        }

        return new(RowGroup.BasementPicks, pick.Placed.Pick.TimeS - timeS - LateralDelayS(pick, timeS, slopes), pick.Error, columns, slopes);
    }

    private FitRow Reflection(Observation pick, Slab[] scratch)
    {
        var (columns, slopes) = Blank(pick, 2);
        var (rangeKm, along) = (pick.Placed.Pick.RangeKm, Along(pick.Placed));
        var shiftKm = ReflectionShiftKm(pick, along, scratch);
        var atKm = pick.Placed.MidpointKm + along * shiftKm;
        var (node, share) = Locate(atKm);
        double depthKm = DepthKm(atKm), timeS = 0, nudgeKm = 1e-7 * data.RoughDepthKm, nudgeS = 1e-7 * data.VerticalTimeS, byDepth = 0;
        for (var side = 0; side < 2; side++)
        {
            var (end, siteKm, offsetKm) = side == 0
                ? (pick.Shot, pick.Placed.ShotKm, Math.Abs(rangeKm / 2 + shiftKm))
                : (pick.Station, pick.Placed.StationKm, Math.Abs(rangeKm / 2 - shiftKm));
            var (delayS, reliefKm) = (Unknowns[columns[side]], MidCrustReliefKm(siteKm, atKm, depthKm));
            var bottomKm = Math.Max(depthKm, end.RockTopKm + 1e3 * nudgeKm);
            var path = RayPath.Through(scratch.AsSpan(0, Crust.Fill(scratch, end, delayS, bottomKm, reliefKm)));
            var (p, legS) = path.Aim(offsetKm);

            // By Fermat's principle a nudged model needs no new ray. Keeping the sine at the fastest point also suits rays that graze.
            double Change(Overburden crust, double extraS, double extraKm) =>
                TimeAtSine(scratch.AsSpan(0, crust.Fill(scratch, end, delayS + extraS, bottomKm + extraKm, reliefKm)), p * path.FastestKmS, offsetKm) - legS;

            timeS += legS + (Crust.Known is null ? 0 : delayS);
            slopes[side] = Crust.Known is null ? Change(Crust, nudgeS, 0) / nudgeS : 1;
            byDepth += Change(Crust, 0, nudgeKm) / nudgeKm;
            for (var k = 0; k < nudged.Length; k++)
            {
                slopes[2 + k] += Change(nudged[k], 0, 0) / nudges[k];
            }
        }

        (columns[^2], slopes[^2], columns[^1], slopes[^1]) = (node, byDepth * (1 - share), Math.Min(node + 1, FirstDelay - 1), byDepth * share);
        return new(RowGroup.Reflections, pick.Placed.Pick.TimeS - timeS - LateralDelayS(pick, timeS, slopes), pick.Error, columns, slopes) { ReflectsAtKm = atKm };
    }

    // To first order, a lateral change scales the time by its mean along the path. Also fills in the derivatives.
    private double LateralDelayS(Observation pick, double timeS, double[] slopes)
    {
        double Angle(double xKm) => Math.PI * Math.Clamp((xKm - data.SpanKm.From) / (data.SpanKm.To - data.SpanKm.From), 0, 1);
        if (!Form.VariesLaterally || double.IsNaN(pick.Placed.MidpointKm))
        {
            return 0;
        }

        double from = Angle(pick.Placed.ShotKm), to = Angle(pick.Placed.StationKm), delayS = 0;
        for (var i = 0; i < (pick.IsReflection ? 2 : 1) * CrustForm.LateralModes; i++)
        {
            var (mode, k) = (1 + i % CrustForm.LateralModes, nudged.Length + i);
            slopes[2 + k] = timeS * (Math.Abs(to - from) > 1e-6 ? (Math.Sin(mode * to) - Math.Sin(mode * from)) / (mode * (to - from)) : Math.Cos(mode * from));
            delayS += slopes[2 + k] * Unknowns[FirstCrust + k];
        }

        return delayS;
    }

    private static double TimeAtSine(ReadOnlySpan<Slab> slabs, double sine, double offsetKm)
    {
        var fastest = 0.0;
        foreach (var slab in slabs)
        {
            fastest = Math.Max(fastest, slab.FastestKmS);
        }

        var p = sine / fastest;
        var timeS = p * offsetKm;
        foreach (var slab in slabs)
        {
            timeS += slab.Cross(p).DelayS;
        }

        return timeS;
    }

    // How far the line advances for each km from shot to station.
    private static double Along(PlacedPick placed) =>
        double.IsNaN(placed.MidpointKm) ? 0 : placed.Pick.RangeKm > 0 ? Math.Clamp((placed.StationKm - placed.ShotKm) / placed.Pick.RangeKm, -1, 1) : 1;

    // At wide angles a degree of dip moves the reflection point several km. About the ray for a level reflector, the time
    // grows as the square of the shift and in proportion to the depth, and that sum is minimised over each stretch between nodes.
    private double ReflectionShiftKm(Observation pick, double along, Slab[] scratch)
    {
        var (middleKm, rangeKm) = (pick.Placed.MidpointKm, pick.Placed.Pick.RangeKm);
        var depthKm = Math.Max(DepthKm(middleKm), Math.Max(pick.Shot.RockTopKm, pick.Station.RockTopKm) + 1e-4 * data.RoughDepthKm);
        var down = Crust.Fill(scratch, pick.Shot, Unknowns[FirstDelay + pick.ShotDelay], depthKm, MidCrustReliefKm(pick.Placed.ShotKm, middleKm, depthKm));
        var up = Crust.Fill(scratch.AsSpan(down), pick.Station, Unknowns[FirstDelay + pick.StationDelay],
            depthKm, MidCrustReliefKm(pick.Placed.StationKm, middleKm, depthKm));
        var whole = RayPath.Through(scratch.AsSpan(0, down + up));
        var p = whole.Aim(rangeKm).P;
        double levelKm = RayPath.Through(scratch.AsSpan(0, down)).OffsetKm(p) - whole.OffsetKm(p) / 2, stiffness = 2 / whole.At(p).Spread;
        var perKm = 2 * Slab.Cosine(p, scratch[down - 1].BottomKmS) / scratch[down - 1].BottomKmS;
        if (FirstDelay == 1 || Math.Abs(along) < 0.05 || !(stiffness > 0))
        {
            return double.IsFinite(levelKm) ? levelKm : 0;
        }

        var (nodes, reachKm) = (data.NodesKm, 0.25 * Math.Max(rangeKm, depthKm));
        var (bestKm, least) = (levelKm, perKm * DepthKm(middleKm + along * levelKm));
        for (var i = Locate(middleKm - Math.Abs(along) * reachKm).Node; i <= Locate(middleKm + Math.Abs(along) * reachKm).Node; i++)
        {
            var dip = (Unknowns[i + 1] - Unknowns[i]) / data.BinKm;
            var atKm = Math.Clamp(middleKm + along * Math.Clamp(levelKm - perKm * dip * along / (2 * stiffness), -reachKm, reachKm), nodes[i], nodes[i + 1]);
            var shiftKm = (atKm - middleKm) / along;
            var costS = perKm * (Unknowns[i] + dip * (atKm - nodes[i])) + stiffness * (shiftKm - levelKm) * (shiftKm - levelKm);
            (bestKm, least) = costS < least ? (shiftKm, costS) : (bestKm, least);
        }

        return bestKm;
    }

    // A ray is steeper in the slower upper crust, so it crosses the boundary nearer to the site than a straight one would.
    private double MidCrustReliefKm(double siteKm, double reflectsKm, double depthKm) =>
        data.MidCrust?.ReliefKm(double.Lerp(siteKm, reflectsKm, 0.7 * Crust.BoundaryKm / depthKm)) ?? 0;

    private (int Node, double Share) Locate(double xKm)
    {
        var position = FirstDelay == 1 ? 0 : (xKm - data.NodesKm[0]) / data.BinKm;
        var node = (int)Math.Clamp(position, 0, Math.Max(0, FirstDelay - 2));
        return (node, position - node);
    }

    private double DepthKm(double xKm) => Locate(xKm) is var (node, share) && FirstDelay > 1 ? double.Lerp(Unknowns[node], Unknowns[node + 1], share) : Unknowns[0];

    private (int[] Columns, double[] Slopes) Blank(Observation pick, int depthColumns)
    {
        var columns = new int[2 + Form.Expected.Length + depthColumns];
        (columns[0], columns[1]) = (FirstDelay + pick.ShotDelay, FirstDelay + pick.StationDelay);
        for (var k = 0; k < Form.Expected.Length; k++)
        {
            columns[2 + k] = FirstCrust + k;
        }

        return (columns, new double[columns.Length]);
    }
}
