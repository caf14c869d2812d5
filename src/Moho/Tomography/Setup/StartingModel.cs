using Moho.Models;
using Moho.Numerics;
using Moho.Tomography.Forward;

namespace Moho.Tomography.Setup;

/// <summary>Where an inversion starts. Its reflectors are those of the picks' reflection phases, in order.</summary>
/// <param name="Smooth">The model without the steps at its reflectors.</param>
/// <param name="Steps">For each reflector, the rise across it in the logarithm of velocity at each column; null for one that floats.</param>
internal sealed record StartingModel(GridModel Smooth, IReadOnlyList<double[]?> Steps, RayRequest[] Requests)
{
    public static StartingModel For(ProfilePicks data, TomographyOptions options)
    {
        var start = options.Start is { } grid ? FromGrid(data, grid) : options.LayeredStart is { } layers ? LayeredStart.Build(data, layers, options) : FromPicks(data, options);
        var reflectors = start.Smooth.Reflectors.ToArray();
        foreach (var (index, given) in Match(data, options.Reflectors))
        {
            reflectors[index] = reflectors[index] with { Depth = given };
        }

        start = start with { Smooth = start.Smooth with { Reflectors = reflectors } };
        StartChecks.Run(data, start);
        return start;
    }

    /// <summary>Columns about half as far apart as the closest kind of site, and rows that thicken with depth.</summary>
    public static (double[] X, double[] Below) Axes(ProfilePicks data, TomographyOptions options, double depthKm, int rows)
    {
        var ends = data.Requests().SelectMany(request => new[] { request.Source.X, request.Receiver.X }).ToList();
        double from = ends.Min(), to = ends.Max(), length = to - from;
        if (!(length > 1e-6))
        {
            throw new UndeterminedException("no-positions", "All the sites are at one place along the line, so there is no section to draw. Check their positions.");
        }

        if (options.CellKm?.Width > length / 4 || options.CellKm?.Height > depthKm / 3 || (options.DepthKm > 5 * length && data.ReflectionPhases.Count == 0))
        {
            throw new InputException($"The cells or depth asked for are too large for a line {length:G3} km long. They are in km, so 2 m is 0.002.");
        }

        var gap = TypicalGap(data.Sites.Select(site => site.XKm!.Value));
        var spacing = options.CellKm?.Width ?? Math.Clamp(gap / 2, length / 400, length / 150);

        // A reflection from a dipping surface may bounce beyond the last site.
        var margin = data.ReflectionPhases.Count > 0 || data.HasWater ? Math.Ceiling(0.02 * length / spacing) * spacing : 0;
        double columns = Math.Ceiling((length + 2 * margin) / spacing - 1e-6) + 1, evenRows = Math.Ceiling(depthKm / (options.CellKm?.Height ?? depthKm) - 1e-6) + 1;
        if (columns * Math.Max(evenRows, rows) > GridModel.MaxNodes)
        {
            throw new InputException($"Cells of that size would make {columns * Math.Max(evenRows, rows):N0} nodes, and the limit is {GridModel.MaxNodes:N0}. Use larger cells; their size is in km.");
        }

        var below = options.CellKm is null ? Array.ConvertAll(Interpolation.Spaced(0, 1, rows), t => depthKm * t * (0.4 + 0.6 * t)) : Interpolation.Spaced(0, depthKm, Math.Max(2, (int)evenRows));
        return (Interpolation.Spaced(from - margin, to + margin, Math.Max(2, (int)columns)), below);
    }

    /// <summary>The median distance between neighbouring positions, or NaN if there is only one.</summary>
    public static double TypicalGap(IEnumerable<double> positions)
    {
        var sorted = positions.Distinct().Order().ToList();
        return sorted.Count < 2 ? double.NaN : Statistics.Median(sorted.Zip(sorted.Skip(1), (a, b) => b - a));
    }

    private static StartingModel FromPicks(ProfilePicks data, TomographyOptions options)
    {
        var picks = Flatten(data, data.Requests(), data.Ground.At);
        var reflectors = Enumerable.Range(0, data.ReflectionPhases.Count).ToList();
        var reach = picks.Max(pick => pick.RangeKm);
        if (!(reach > 0))
        {
            throw new UndeterminedException("no-ranges", "Every pick is at zero range, so velocity cannot be told from depth. Give a starting model.");
        }

        var profile = DepthProfile.Fit(picks, reflectors.Count);
        var deepestGiven = options.Reflectors.SelectMany(reflector => reflector.Depth.Nodes).Select(node => node.Value - data.Ground.At(node.XKm));
        var diving = picks.Where(pick => pick.Reflector < 0).Select(pick => pick.RangeKm).DefaultIfEmpty(0.1 * reach).Max();
        var depth = options.DepthKm ?? 1.5 * reflectors.Select(profile.ReflectorDepthKm).Concat(deepestGiven).Append(profile.TurningDepthKm(diving)).Append((data.Survey.IsNearSurface ? 0.22 : 0.11) * diving).Max();
        var (x, below) = Axes(data, options, depth, reflectors.Count > 0 ? 64 : 44);
        var surface = Array.ConvertAll(x, data.Ground.At);
        var column = Array.ConvertAll(below, profile.SmoothVelocityAt);
        var smooth = new GridModel(x, surface, below, x.SelectMany(_ => column))
        {
            WaterVelocityKmS = data.HasWater ? RockProperties.WaterVelocityKmS : null,
            Reflectors = [.. reflectors.Select(i => new GridReflector(data.ReflectionPhases[i], Level(surface, profile.ReflectorDepthKm(i))))],
        };
        return new(smooth, [.. reflectors.Select(i => Array.ConvertAll(x, _ => profile.Step(i)))], data.Requests(smooth));
    }

    private static StartingModel FromGrid(ProfilePicks data, GridModel grid)
    {
        var requests = data.Requests(data.KnowsHeights ? null : grid);
        var own = Match(data, grid.Reflectors).ToDictionary();
        NodeLine Estimate(int reflector)
        {
            var mean = grid.Below.Select((_, row) => Enumerable.Range(0, grid.Columns).Average(column => grid[column, row])).ToArray();
            var picks = Flatten(data, requests, grid.SurfaceAt).FindAll(pick => pick.Reflector == reflector);
            return Level(grid.Surface, DepthProfile.FitReflector(picks, depth => Interpolation.Linear(grid.Below, mean, depth), grid.Below[^1]));
        }

        GridReflector[] reflectors = [.. data.ReflectionPhases.Select((phase, i) => new GridReflector(phase, own.GetValueOrDefault(i) ?? Estimate(i)))];
        return new(grid with { Reflectors = reflectors }, new double[]?[reflectors.Length], requests);
    }

    private static NodeLine Level(double[] surface, double belowKm) => NodeLine.Constant(surface.Average() + belowKm);

    /// <summary>Pairs reflectors with the picks' phases by name. Those with no name take the remaining phases in order.</summary>
    private static IEnumerable<(int Index, NodeLine Depth)> Match(ProfilePicks data, IReadOnlyList<GridReflector> given)
    {
        var unnamed = new Queue<GridReflector>(given.Where(reflector => reflector.Phase.Length == 0));
        foreach (var (index, phase) in data.ReflectionPhases.Index())
        {
            if ((given.FirstOrDefault(reflector => Surveys.Phases.Same(reflector.Phase, phase)) ?? (unnamed.Count > 0 ? unnamed.Dequeue() : null)) is { } found)
            {
                yield return (index, found.Depth);
            }
        }

        if (unnamed.Count > 0 || given.Any(reflector => reflector.Phase.Length > 0 && !data.ReflectionPhases.Contains(reflector.Phase, StringComparer.OrdinalIgnoreCase)))
        {
            var phases = data.ReflectionPhases.Count == 0 ? "none" : Prose.List(data.ReflectionPhases);
            data.Warnings.Add(new("reflector-not-used", $"A starting reflector matches no reflection among the picks (they have {phases}), and is not used."));
        }
    }

    private static List<FlatPick> Flatten(ProfilePicks data, RayRequest[] requests, Func<double, double> surfaceAt)
    {
        double Water(Place place) => data.HasWater && place.Z >= 0 ? Math.Max(0, surfaceAt(place.X) - place.Z) : 0;
        return [.. requests.Select((ray, i) => new FlatPick(Math.Abs(ray.Receiver.X - ray.Source.X), data.Picks[i].TimeS, Water(ray.Source) + Water(ray.Receiver), ray.Reflector))];
    }
}
