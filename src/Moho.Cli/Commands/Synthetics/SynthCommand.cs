using System.CommandLine;
using Moho.Cli.Hosting;
using Moho.Formats;
using Moho.Formats.Models;
using Moho.Models;
using Moho.Rays.Layered;
using Moho.Synthetics;
using Moho.Waveforms;

namespace Moho.Cli.Commands.Synthetics;

internal sealed class SynthCommand() : MohoCommand(
    CommandGroup.Synthetics, "Compute synthetic seismograms and amplitude curves.",
    "examples/models/crust.csv --offsets 20:200:10 --frequency 2 --reduce 6 --out result/synthetic.sgy")
{
    private readonly Argument<string> input = Input("MODEL", "A table of flat layers, or a layered model (.json, v.in or a folder with one).");
    private readonly Option<double[]?> offsets = Numbers(
        "--offsets", "KM,...", "Receivers' distances from the shot, or FROM:TO:STEP; negative to its left.", min: -20_000, max: 20_000);
    private readonly Option<double?> shot = Number("--shot-x", "KM", "The shot's position in a layered model (default: its left end).");
    private readonly Option<string?> observed = Text("--observed", "FILE", "A recorded gather: take its offsets, and draw and measure it alongside.");
    private readonly SourceOptions source = new();
    private readonly Option<double?> zone = Positive("--zone", "KM", "Fast mode: only P waves returned from this depth or below.", 6400);
    private readonly Option<double[]?> speeds = Numbers(
        "--phase-velocities", "MIN,MAX", "Fast mode: only waves with these apparent velocities, km/s.", count: 2, min: 1e-3, max: 1e6);
    private readonly Option<string?> cover = Text("--receiver-cover", "FILE", "With --zone: the flat layers above it at the receivers.");
    private readonly Option<bool> rays = Flag("--rays", "Use ray theory for flat layers too.");
    private readonly Option<string[]> phases = Repeated("--phase", "P", "The phases to trace, mark and measure (default: all primary P waves). May be repeated.");
    private readonly Option<bool> peak = Flag("--pmp-peak", "Find how far beyond the critical distance PmP is strongest.");
    private readonly SynthOutput output = new();

    public override string Details => "Flat layers get the whole wavefield, by the reflectivity method. Models that vary along the line get ray theory.";

    protected override void Run(CommandRun run)
    {
        var path = run.Get(input);
        OutputGuard.Check(output.Paths(run), path, run.Get(observed), run.Get(cover), source.WaveletPath(run));
        var flat = ModelInput.IsLayered(path) ? null : ReadFlat(path);
        var byRays = flat is null || run.Get(rays);
        if (byRays && (run.Get(zone) is not null || run.Get(speeds) is not null || run.Get(cover) is not null || run.Get(peak)))
        {
            throw new InputException(
                "--zone, --phase-velocities, --receiver-cover and --pmp-peak need the reflectivity method: give a table of flat layers, without --rays.");
        }

        if (run.Get(peak))
        {
            var options = FlatOptions(run, lengthKm: 100) is var given && run.Get(offsets) is null && run.Get(observed) is null
                ? given
                : throw new InputException("--pmp-peak chooses its own offsets, so leave out --offsets and --observed.");
            output.Save(run, Amplitudes.FindPmpPeak(flat!, options, run.Progress, run.Cancellation), options);
            return;
        }

        var recorded = run.Get(observed) is { } file ? ReadObserved(run, file) : null;
        var offsetsKm = run.Get(offsets) ?? recorded?.Traces.Select(trace => trace.OffsetKm!.Value).ToArray()
            ?? throw new InputException("Give the receivers with --offsets, as in --offsets 20:200:5, or a recorded gather with --observed.");
        if (byRays)
        {
            Trace(run, flat is null ? ModelInput.ReadLayered(path) : RaySynthetics.SectionOf(flat, offsetsKm), flat is not null, offsetsKm, recorded);
        }
        else
        {
            var options = FlatOptions(run, offsetsKm.Max(Math.Abs));
            var names = PhaseNames(run);
            IEnumerable<(string, double, double)> Times() =>
                Amplitudes.RaysFor(flat!, options).Arrivals(offsetsKm, names).Select(arrival => (arrival.Phase, arrival.OffsetKm, arrival.TimeS));

            // A misspelt phase is reported before the long part.
            var times = names.Count > 0 ? Times().ToList() : null;
            var gather = Reflectivity.Compute(flat!, offsetsKm, options, run.Progress, run.Cancellation);
            output.Save(run, "reflectivity", gather, options, () => times ?? Times(), names.Count > 0, recorded);
        }
    }

    private static LayeredModel1D ReadFlat(string path)
    {
        Reflectivity.WarmUp();
        return Model1DFiles.Read(path);
    }

    private List<string> PhaseNames(CommandRun run) => [.. (run.Get(phases) ?? []).SelectMany(list => list.Split(','))];

    private ReflectivityOptions FlatOptions(CommandRun run, double lengthKm) => source.Apply(run, new ReflectivityOptions
    {
        ZoneTopKm = run.Get(zone),
        PhaseVelocitiesKmS = run.Get(speeds) is [var min, var max] ? (min, max) : null,
        ReceiverCover = run.Get(cover) is { } path ? Model1DFiles.Read(path) : null,
    }, lengthKm, output.IsTable(run));

    private void Trace(CommandRun run, LayeredModel2D model, bool isFlat, double[] offsetsKm, Gather? recorded)
    {
        var chosen = PhaseNames(run).ConvertAll(name => LayeredPhases.Find(model, name));
        var options = source.Apply(run, new RaySyntheticOptions { Phases = chosen.Count > 0 ? chosen : null }, offsetsKm.Max(Math.Abs), output.IsTable(run));

        // A recorded gather says where each trace was shot, so a station's gather keeps its many shots.
        double ShotXKm(int trace) => isFlat ? 0 : run.Get(shot) ?? recorded?.Traces[run.Get(offsets) is null ? trace : 0].ShotXKm ?? model.XMinKm;
        var pairs = offsetsKm.Select((offset, i) => RaySynthetics.Place(model, ShotXKm(i), ShotXKm(i) + offset, options)).ToList();
        var (gather, arrivals) = RaySynthetics.Compute(model, pairs, options, run.Progress, run.Cancellation);
        run.Json(new { arrivals = arrivals.Select(ray => new { phase = ray.Phase, offset_km = ray.OffsetKm, time_s = ray.TimeS, rough = ray.IsRough }) });
        output.Save(run, "ray theory", gather, options, () => arrivals.Select(ray => (ray.Phase, ray.OffsetKm, ray.TimeS)), chosen.Count > 0, recorded);
    }

    // Of several components the vertical is taken.
    private static Gather ReadObserved(CommandRun run, string path)
    {
        var gather = WaveformFiles.Read(path);
        run.Warn(gather.Warnings);
        var traces = gather.Traces.GroupBy(trace => trace.Channel).MaxBy(channel => channel.Key is [.., 'Z' or 'z'])!.ToList();
        return !gather.HasOffsets ? throw new InputException("the traces have no offsets in their headers. Add the geometry with 'moho process' first.", path)
            : traces.DistinctBy(trace => trace.OffsetKm).Count() <= traces.Count / 2
                ? throw new InputException("the file holds several gathers. Take out one shot or station with 'moho process' first.", path)
            : gather with { Traces = traces };
    }
}
