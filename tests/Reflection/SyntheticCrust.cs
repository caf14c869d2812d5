using Moho.Numerics;
using Moho.Surveys;

namespace Moho.Tests.Reflection;

/// <summary>
/// Makes surveys with the layout of the Caledonian Suture Seismic Project over a known crust. It shares no ray code with Moho:
/// a path is straight in each uniform layer, and its corners slide along the true, dipping boundaries until its time is least.
/// </summary>
internal sealed record SyntheticCrust
{
    public Func<double, double> MohoKm { get; init; } = x => 27.5 + 2.5 * Math.Tanh((x - 185) / 45);

    public Func<double, double> CoverKm { get; init; } = x => 0.3 + 2.8 * Bump(x, 75, 32) + 1.9 * Bump(x, 150, 16) + 1.2 * Bump(x, 222, 14) + 2.2 * Bump(x, 335, 38);

    public double CoverKmS { get; init; } = 3.9;

    /// <summary>The boundaries within the crystalline crust.</summary>
    public Func<double, double>[] BoundariesKm { get; init; } = [_ => 16];

    public double[] CrustKmS { get; init; } = [6.15, 6.75];

    /// <summary>Multiplies the crust's velocities, leg by leg.</summary>
    public Func<double, double> Sideways { get; init; } = _ => 1;

    public double MantleKmS { get; init; } = 8.05;

    public double WaterKm { get; init; } = 0.06;

    /// <summary>Shots lie on the sea bed unless this is set.</summary>
    public double? ShotDepthKm { get; init; }

    public double NoiseS { get; init; } = 0.1;

    /// <summary>The share of the possible picks that are made.</summary>
    public double Recovery { get; init; } = 0.6;

    public (string Phase, double FromKm, double ToKm)[] Windows { get; init; } = [("Pg", 12, 105), ("PmP", 60, 200), ("Pn", 135, 250)];

    /// <summary>Another layout, in place of the CSSP's.</summary>
    public IReadOnlyList<Site>? Layout { get; init; }

    public IEnumerable<Site> Sites => Layout ??
    [
        .. Enumerable.Range(1, 26).Select(i => Shot($"M{i}", 102 - 102.0 * (i - 1) / 25)),
        .. Enumerable.Range(1, 31).Select(i => Shot($"N{i}", 267 + 4.1 * (i - 1))),
        .. Enumerable.Range(1, 60).Select(i =>
            new Site($"{i}", SiteKind.Station) { XKm = Math.Round(129 + 129.0 * (i - 1) / 59, 2), ElevationKm = Math.Round(0.25 * Math.Sin(Math.PI * i / 61), 3) }),
    ];

    public double BasementKm(double x) => WaterKm + CoverKm(x);

    public Survey Make(int seed)
    {
        var (random, sites, picks) = (new SeededRandom(seed), Sites.ToList(), new List<Pick>());
        foreach (var (phase, fromKm, toKm) in Windows)
        {
            foreach (var (shot, station) in sites.Where(site => site.Kind == SiteKind.Shot)
                .SelectMany(shot => sites.Where(site => site.Kind == SiteKind.Station).Select(station => (shot, station))))
            {
                var rangeKm = Math.Abs(shot.XKm!.Value - station.XKm!.Value);
                if (rangeKm >= fromKm && rangeKm <= toKm && random.Uniform() < Recovery)
                {
                    var timeS = Math.Round(TimeS(phase, shot, station) + NoiseS * random.Normal(), 3);
                    picks.Add(new(shot.Id, station.Id, timeS, rangeKm) { Phase = phase, RangeIsComputed = true, UncertaintyS = NoiseS > 0 ? NoiseS : null });
                }
            }
        }

        return new(sites, picks);
    }

    public double TimeS(string phase, Site shot, Site station)
    {
        List<(Func<double, double> Floor, double KmS)> down = [(BasementKm, CoverKmS), .. BoundariesKm.Append(MohoKm).Zip(CrustKmS)];
        down = down[..(phase switch { "Pg" => 1, "PcP" => 2, _ => down.Count })];
        List<(Func<double, double> Floor, double KmS)> water = shot.DepthKm < shot.GroundDepthKm ? [(_ => shot.GroundDepthKm, 1.5)] : [];
        var isHead = phase is "Pg" or "Pn";
        var up = down.AsEnumerable().Reverse().ToList();
        Func<double, double>[] corners = [_ =>
            shot.DepthKm, .. water.Concat(down).Select(leg => leg.Floor), .. up.Skip(isHead ? 0 : 1).Select(leg => leg.Floor), _ => station.DepthKm];
        double[] refractor = isHead ? [phase == "Pg" ? CrustKmS[0] : MantleKmS] : [];
        double[] velocities = [.. water.Concat(down).Select(leg => leg.KmS), .. refractor, .. up.Select(leg => leg.KmS)];
        var x = Start(corners, velocities, shot.XKm!.Value, station.XKm!.Value);
        return LeastTimeS(corners, [.. velocities.Select((v, i) => CrustKmS.Contains(v) ? v * Sideways((x[i] + x[i + 1]) / 2) : v)], x);
    }

    private static double Bump(double x, double centre, double width) => Math.Exp(-Math.Pow((x - centre) / width, 2));

    // Newton's method on the corners. Each leg is a spring between two of them, so the equations are tridiagonal.
    private static double LeastTimeS(Func<double, double>[] corners, double[] velocities, double[] x)
    {
        double[] Legs(double[] at) => [.. velocities.Select((v, i) => double.Hypot(at[i + 1] - at[i], corners[i + 1](at[i + 1]) - corners[i](at[i])) / v)];
        var timeS = Legs(x).Sum();
        for (var step = 0; step < 200; step++)
        {
            var change = NewtonStep(corners, velocities, x);
            var before = timeS;
            for (var length = 1.0; length > 1e-4 && timeS == before; length /= 2)
            {
                double[] trial = [.. x.Select((value, i) => value + length * change[i])];
                (x, timeS) = Legs(trial).Sum() is var trialS && trialS < timeS ? (trial, trialS) : (x, timeS);
            }

            if (before - timeS < 1e-7)
            {
                break;
            }
        }

        return timeS;
    }

    private static double[] Start(Func<double, double>[] corners, double[] velocities, double fromKm, double toKm)
    {
        var fastest = velocities.Max();
        double[] shares = [.. velocities.Select((v, i) =>
            (Math.Abs(corners[i + 1](fromKm) - corners[i](fromKm)) + (v == fastest ? 10 : 0)) * v / Math.Sqrt(1.1 * fastest * fastest - v * v))];
        return [.. corners.Select((_, i) => fromKm + (toKm - fromKm) * shares.Take(i).Sum() / shares.Sum())];
    }

    private static double[] NewtonStep(Func<double, double>[] corners, double[] velocities, double[] x)
    {
        var n = x.Length;
        double[] z = [.. x.Select((at, i) => corners[i](at))], dip = [.. x.Select((at, i) => (corners[i](at + 1e-4) - z[i]) / 1e-4)];
        double[] pull = new double[n], diagonal = new double[n], link = new double[n], change = new double[n];
        for (var i = 0; i + 1 < n; i++)
        {
            double dx = x[i + 1] - x[i], dz = z[i + 1] - z[i], length = double.Hypot(dx, dz), spring = 1 / (velocities[i] * length * length * length);
            double here = dz - dx * dip[i], next = dz - dx * dip[i + 1];
            pull[i] += (dx + dz * dip[i]) / (length * velocities[i]);
            pull[i + 1] -= (dx + dz * dip[i + 1]) / (length * velocities[i]);
            (diagonal[i], diagonal[i + 1], link[i]) = (diagonal[i] + spring * here * here, spring * next * next + 1e-7, -spring * here * next);
        }

        for (var i = 2; i + 1 < n; i++)
        {
            diagonal[i] -= link[i - 1] * link[i - 1] / diagonal[i - 1];
            pull[i] -= link[i - 1] * pull[i - 1] / diagonal[i - 1];
        }

        for (var i = n - 2; i > 0; i--)
        {
            change[i] = (pull[i] - link[i] * change[i + 1]) / diagonal[i];
        }

        return change;
    }

    private Site Shot(string id, double xKm) => new(id, SiteKind.Shot) { XKm = Math.Round(xKm, 2), WaterDepthKm = WaterKm, ShotDepthKm = ShotDepthKm ?? WaterKm };
}
