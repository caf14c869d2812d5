using System.CommandLine;
using Moho.Cli.Commands.Synthetics;
using Moho.Cli.Hosting;
using Moho.Figures.Plotting;
using Moho.Formats;
using Moho.Formats.PotentialFields;
using Moho.PotentialFields;
using static Moho.Cli.Hosting.MohoCommand;

namespace Moho.Cli.Commands.PotentialFields;

/// <summary>The model and the observation points, as gravity and magnetic both take them.</summary>
internal sealed class FieldOptions : IOptionSet
{
    private readonly Argument<string> model = Input("MODEL", "A polygon file, or a layered or grid model.");
    private readonly Option<double[]?> positions = Numbers("--x", "FROM:TO:STEP", "Positions along the line, km (default: across the model).", min: -1e9, max: 1e9);
    private readonly Option<double?> height = Number(
        "--height", "KM", "Height of the observations above sea level (default: on the ground or sea surface).", -1000, 1000);
    private readonly Option<double[]?> strike = Numbers(
        "--strike", "FROM,TO", "Where polygons end along strike, km from the line (default: nowhere).", count: 2, min: -1e9, max: 1e9);
    private readonly Option<bool> metres = Flag("--metres", "The polygon file is in metres, not km.");

    public string Path(CommandRun run) => run.Get(model);

    public double? HeightKm(CommandRun run) => run.Get(height);

    public bool HasPositions(CommandRun run) => run.Get(positions) is not null;

    /// <summary>A list of bodies, or whichever kind of velocity model the file holds.</summary>
    public object Read(CommandRun run)
    {
        var path = run.Get(model);
        if (File.Exists(path) && PolygonFiles.Holds(path))
        {
            return PolygonFiles.Read(path, run.Get(metres))
                .Select(body => run.Get(strike) is [var from, var to] ? body with { Strike = body.Strike ?? (from, to) } : body).ToList();
        }

        return run.Get(strike) is not null || run.Get(metres)
            ? throw new InputException("--strike and --metres are for polygon files. The layers of a velocity model have no ends.")
            : File.Exists(path) && GridFiles.IsMesh(path) ? GridFiles.ReadMesh(path)
            : ModelInput.IsLayered(path) || !File.Exists(path) ? ModelInput.ReadLayered(path)
            : throw new InputException(
                "this is not a layered model, a grid or a polygon file, in which '>' and a density contrast open each body. Flat layers have no anomaly.", path);
    }

    /// <param name="hasMargins">By default, reach beyond the model, as an isolated body's anomaly does.</param>
    public FieldPoint[] Points(CommandRun run, DensityModel section, bool hasMargins)
    {
        var (from, to) = section.XRange;
        var margin = hasMargins ? 0.25 * (to - from) + 2 * Math.Max(0, section.DepthRange.ToKm) : 0;
        var step = Axis.RoundStep(Math.Max(to - from + 2 * margin, 1e-6), 100);
        var first = Math.Ceiling((from - margin) / step);
        var xKm = run.Get(positions) ?? Enumerable.Range(0, 400).Select(i => Math.Round((first + i) * step, 9)).TakeWhile((x, i) => i == 0 || x <= to + margin);
        return [.. xKm.Select(x => new FieldPoint(x, run.Get(height)))];
    }
}
