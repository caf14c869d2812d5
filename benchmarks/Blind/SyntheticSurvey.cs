using Moho.Formats;
using Moho.Formats.Surveys;
using Moho.Models;
using Moho.Numerics;
using Moho.Processing;
using Moho.Rays.Layered;
using Moho.Surveys;
using Moho.Synthetics;
using Moho.Waveforms;

namespace Moho.Benchmarks.Blind;

/// <summary>
/// Records a random crust as noisy SEG-Y. On land a few shots go into many stations; at sea many shots go into a few
/// instruments on the bed. Nothing but the recordings and the sites table is written.
/// </summary>
/// <param name="isFlat">Uses the reflectivity method on one column of the crust, in place of ray theory.</param>
internal sealed class SyntheticSurvey(int seed, bool isMarine, bool isFlat, int gathers = 11, double spacingKm = 2)
{
    private const double IntervalS = 0.01, StartS = -2, ReductionKmS = 8;
    private const int Samples = 1800;

    /// <summary>Writes the folder, and returns the true depth of the Moho along the line.</summary>
    public Func<double, double> Write(string folder)
    {
        var random = new SeededRandom(seed);
        var crust = RandomCrust.Make(random, isMarine);
        var wavelet = Wavelet.Berlage(isFlat ? random.Uniform(3, 4) : random.Uniform(5, 8));
        double Ground(double x) => isFlat ? isMarine ? crust.Boundary(1).At(RandomCrust.LengthKm / 2) : 0 : crust.Boundary(isMarine ? 1 : 0).At(x);
        Site Place(SiteKind kind, int number, double x) => new($"{number}", kind)
        {
            XKm = x,
            ElevationKm = isMarine ? null : Math.Round(-Ground(x), 3),
            WaterDepthKm = isMarine ? Math.Round(Ground(x), 3) : null,
            ShotDepthKm = isMarine && kind == SiteKind.Shot ? 0.01 : null,
        };

        // Sparse sites sit midway between dense ones, so that flat crusts need only one set of offsets.
        var sparse = Interpolation.Spaced(spacingKm, RandomCrust.LengthKm - spacingKm, gathers).Select((x, i) => Place(isMarine ? SiteKind.Station : SiteKind.Shot, i + 1, Math.Round(x / spacingKm) * spacingKm)).ToList();
        var dense = Enumerable.Range(0, (int)(RandomCrust.LengthKm / spacingKm)).Select(i => Place(isMarine ? SiteKind.Shot : SiteKind.Station, 101 + i, (i + 0.5) * spacingKm)).ToList();
        var column = RandomCrust.Column(crust);
        var flat = isFlat ? FlatTraces(column, wavelet, dense) : null;
        var clean = sparse.Select(site => flat is null ? RayTraces(crust, wavelet, site, dense) : dense.ConvertAll(other => flat[(int)(Math.Abs(other.XKm!.Value - site.XKm!.Value) / spacingKm)])).ToList();
        var noise = PnAmplitude(clean) / random.Uniform(4, 10);
        foreach (var (site, traces) in sparse.Zip(clean))
        {
            WaveformFiles.Write(traces.Zip(dense, (trace, other) => Noisy(trace, isMarine ? other : site, isMarine ? site : other, noise, wavelet.DominantHz, random)).ToList(), Path.Combine(folder, $"gather-{site.Id}.sgy"));
        }

        SiteTable.Write([.. sparse, .. dense], Path.Combine(folder, "sites.csv"));
        return isFlat ? _ => column.TopDepthsKm[^2] : crust.Layers[^1].Top.At;
    }

    // The median peak of the first arrival beyond 180 km, where it is Pn: the first 0.4 s after the trace leaves zero.
    private static double PnAmplitude(List<List<Trace>> gathers) => Statistics.Median(gathers.SelectMany(traces => traces).Where(trace => Math.Abs(trace.OffsetKm!.Value) is > 180 and < 240).Select(trace =>
    {
        var threshold = 0.01 * trace.Samples.Max(Math.Abs);
        return (double)trace.Samples.SkipWhile(sample => Math.Abs(sample) <= threshold).Take((int)(0.4 / IntervalS)).Select(Math.Abs).DefaultIfEmpty().Max();
    }));

    // Each trace gets a coda of scattered copies, a gain, noise in the signal's band and a timing error of 15 ms; one in thirty is dead.
    private static Trace Noisy(Trace clean, Site shot, Site station, double noise, double frequencyHz, SeededRandom random)
    {
        var signal = clean.Samples.Select(sample => (double)sample).ToArray();
        var withCoda = signal.ToArray();
        for (var echo = 0; echo < 25; echo++)
        {
            var lagS = random.Uniform(0.15, 3);
            var lag = (int)(lagS / IntervalS);
            Vectors.AddScaled(withCoda.AsSpan(lag), 0.2 * Math.Exp(-lagS) * random.Normal(), signal.AsSpan(0, signal.Length - lag));
        }

        var hiss = Filters.BandPass(clean with { Samples = [.. signal.Select(_ => (float)random.Normal())] }, frequencyHz / 3, frequencyHz * 2.5).Samples;
        var gain = random.Index(30) == 0 ? 0 : Math.Exp(0.3 * random.Normal());
        var level = noise * Math.Exp(0.3 * random.Normal()) / Statistics.Rms(hiss.Select(sample => (double)sample));
        var late = (int)Math.Round(0.015 * random.Normal() / IntervalS);
        float[] samples = [.. hiss.Select((sample, i) => (float)(level * sample + gain * withCoda[Math.Clamp(i - late, 0, withCoda.Length - 1)]))];
        return new(samples, IntervalS) { FirstSampleS = clean.FirstSampleS, ShotSite = shot, StationSite = station };
    }

    private List<Trace> RayTraces(LayeredModel2D crust, Wavelet wavelet, Site sparse, List<Site> dense)
    {
        ProfilePoint At(Site site) => new(site.XKm!.Value, isMarine && site.Kind == SiteKind.Shot ? 0.01 : crust.Boundary(isMarine ? 1 : 0).At(site.XKm.Value));

        // By reciprocity a sea-bed gather is shot from the instrument, which needs one fan of rays and not one for each shot.
        var options = new RaySyntheticOptions { Wavelet = wavelet, IntervalS = IntervalS, Samples = Samples, StartS = StartS, ReductionKmS = ReductionKmS };
        return [.. RaySynthetics.Compute(crust, [.. dense.Select(site => (At(sparse), At(site)))], options).Gather.Traces];
    }

    private List<Trace> FlatTraces(LayeredModel1D column, Wavelet wavelet, List<Site> dense) => [.. Reflectivity.Compute(column, [.. dense.Select(site => site.XKm!.Value)], new()
    {
        Wavelet = wavelet,
        IntervalS = IntervalS,
        Samples = Samples,
        StartS = StartS,
        ReductionKmS = ReductionKmS,
        SourceDepthKm = isMarine ? 0.01 : 0.03,
        MaxFrequencyHz = 4 * wavelet.DominantHz,
        ReferenceFrequencyHz = 2 * wavelet.DominantHz,
    }).Traces];
}
