using Moho.Numerics;
using Moho.Processing;
using Moho.Surveys;
using Moho.Waveforms;

namespace Moho.Tests.Waveforms;

/// <summary>A synthetic gather, with the true time of each phase on each trace.</summary>
internal sealed record SyntheticGather(Gather Gather, Dictionary<Trace, Dictionary<string, double>> Times)
{
    public double FirstS(Trace trace) => Times[trace].Values.Min();
}

/// <summary>Seeded recordings made from closed-form travel times, a causal wavelet with a coda, and coloured noise.</summary>
internal static class SyntheticShots
{
    public static readonly double[] HammerShotsM = [-1, 11, 23, 35, 47];

    /// <summary>A 300 km line over a 32 km crust, on land or from a sea-bed receiver 3 km down.</summary>
    /// <param name="pnToNoise">Pn's peak over the noise's rms at 150 km. It fades with range, and PmP is eight times as strong.</param>
    public static SyntheticGather Crustal(int seed, double spacingKm, double pnToNoise, bool isMarine = false, double hz = 6, double staticS = 0.015)
    {
        var random = new SeededRandom(seed);
        var (waterKm, crustKm, phase) = (isMarine ? 3.0 : 0, isMarine ? 22 : 32, random.Uniform(0, 7));
        var times = new Dictionary<Trace, Dictionary<string, double>>();
        for (var x = -40 + spacingKm / 3; x < 260; x += spacingKm * random.Uniform(0.8, 1.2))
        {
            var range = Math.Abs(x);
            var delayS = waterKm / 1.55 + (0.3 + 0.15 * Math.Sin(x / 9 + phase)) * (1 - Math.Exp(-range / 3)) + staticS * random.Normal();
            var critical = 2 * crustKm * 6.3 / Math.Sqrt(64 - 6.3 * 6.3);
            List<(string Phase, double TimeS, double Size)> arrivals =
            [
                ("Pg", delayS + 2 / 0.01 * Math.Asinh(0.01 * range / 2 / 5.9), 3 * Math.Pow(100 / (range + 3), 1.5) * Math.Exp(-range / 200)),
                ("PmP", delayS + double.Hypot(range, 2 * crustKm) / 6.3, 8 * 150 / (range + 20) / (1 + Math.Exp((0.85 * critical - range) / 6)) + 0.3),
                ("Sg", 1.75 * (delayS + range / 6), 600 / (range + 3)),
            ];
            arrivals.AddRange(range > critical ? [("Pn", delayS + range / 8 + 2 * crustKm * Math.Sqrt(1 / (6.3 * 6.3) - 1 / 64.0), Math.Pow(150 / range, 1.2))] : []);
            arrivals.AddRange(isMarine ? [.. arrivals.Select(a => (a.Phase + " multiple", a.TimeS + 2 * waterKm / 1.55, -0.9 * a.Size)), ("Pw", double.Hypot(range, waterKm) / 1.5, 6000 / (range + 3))] : []);
            var trace = Record(random, 0.01, range / 8 - 4, 2800, hz, arrivals.Select(a => (a.TimeS, a.Size * pnToNoise)), burstChance: 0.03) with
            {
                ShotSite = new(isMarine ? $"{times.Count + 1}" : "1", SiteKind.Shot) { XKm = isMarine ? x : 0, WaterDepthKm = isMarine ? waterKm : null },
                StationSite = new(isMarine ? "1" : $"{times.Count + 1}", SiteKind.Station) { XKm = isMarine ? 0 : x, WaterDepthKm = isMarine ? waterKm : null },
            };
            times[trace] = arrivals.ToDictionary(a => a.Phase, a => a.TimeS);
        }

        return new(new([.. times.Keys]), times);
    }

    /// <summary>24 geophones 2 m apart on 500 m/s soil, over 2,000 m/s rock that dips from 3 m deep at one end to 6 m at the other.</summary>
    public static SyntheticGather Hammer(int shot, double shotM)
    {
        var random = new SeededRandom(1986, shot);
        var dip = Math.Atan(3 / 46.0);
        double DepthM(double x) => (3 + x * Math.Tan(dip)) * Math.Cos(dip);
        var times = new Dictionary<Trace, Dictionary<string, double>>();
        for (var station = 1; station <= 24; station++)
        {
            var (x, range) = (2.0 * (station - 1), Math.Abs(2.0 * (station - 1) - shotM));
            var headS = range * Math.Cos(dip) / 2000 + (DepthM(x) + DepthM(shotM)) * Math.Sqrt(1 / 25e4 - 1 / 4e6);
            (double, double)[] arrivals = [(range / 500, 3000 / (range + 1)), (headS, range > 2.5 ? 400 / (range + 1) : 0)];
            var trace = Record(random, 0.00025, -0.01, 600, 110, arrivals, burstChance: 0) with
            {
                ShotSite = new($"{shot}", SiteKind.Shot) { XKm = shotM / 1000, ElevationKm = 0.05 },
                StationSite = new($"{station}", SiteKind.Station) { XKm = x / 1000, ElevationKm = 0.05 },
                Channel = "Z",
            };
            AddWavelet(trace, 0.004 + range / 230, 5000 / Math.Sqrt(range + 1) / 4, 35);
            times[trace] = new() { ["direct"] = range / 500, ["head"] = headS };
        }

        return new(new([.. times.Keys]), times);
    }

    /// <summary>Noise of unit rms, broad about the signal's band, with a swell below it, and the arrivals with their codas.</summary>
    public static Trace Record(SeededRandom random, double intervalS, double firstSampleS, int count, double hz, IEnumerable<(double TimeS, double Size)> arrivals, double burstChance)
    {
        var white = new Trace([.. Enumerable.Range(0, count + 200).Select(_ => (float)random.Normal())], intervalS);
        var noise = Filters.BandPass(white, hz / 4, 2.5 * hz, order: 2).Samples[200..];
        var trace = new Trace(Signal.Scaled(noise, Math.Exp(0.3 * random.Normal()) / Signal.Rms(noise)), intervalS) { FirstSampleS = firstSampleS };
        var swell = random.Uniform(0, 7);
        for (var i = 0; i < count; i++)
        {
            trace.Samples[i] += (float)Math.Sin(swell + 0.3 * hz * trace.TimeOf(i));
        }

        foreach (var (timeS, size) in arrivals.Concat(random.Uniform() < burstChance ? [(trace.TimeOf(random.Index(count)), 30)] : []))
        {
            AddWavelet(trace, timeS, size, hz);
            for (var echo = 0; echo < 12; echo++)
            {
                var lag = random.Uniform(1, 14);
                AddWavelet(trace, timeS + lag / hz, 0.35 * size * random.Normal() * Math.Exp(-lag / 6), hz);
            }
        }

        return trace;
    }

    /// <summary>A sine under the envelope t·exp(-t), which starts exactly at its time and peaks near its size.</summary>
    public static void AddWavelet(Trace trace, double timeS, double size, double hz)
    {
        for (var i = (int)Math.Max(Math.Ceiling(trace.SampleAt(timeS)), 0); i < trace.Samples.Length && (trace.TimeOf(i) - timeS) * hz is < 7 and var cycles; i++)
        {
            trace.Samples[i] += (float)(size * 2.2 * cycles * Math.Exp(1 - 2.2 * cycles) * Math.Sin(2 * Math.PI * cycles));
        }
    }
}
