using Moho.Rays.Flat;
using Moho.Refraction;
using Moho.Surveys;

namespace Moho.Reflection;

/// <summary>
/// Maps a reflector by fitting its times, not their squares, with rays through a layered overburden. The survey's Pg picks give
/// the basins and the top of the crust; for the Moho, PcP and P* give the lower crust.
/// </summary>
public static class Reflections
{
    /// <exception cref="UndeterminedException">The picks are too few, do not move out as a reflection, or cannot separate velocity from depth.</exception>
    public static ReflectorFit Fit(Survey survey, string phase, ReflectorOptions? options = null,
        IProgress<WorkProgress>? progress = null, CancellationToken cancellation = default)
    {
        options ??= new();
        var line = LinePicks.Of(survey, phase);
        RequireReflection(line);
        var given = options.Overburden is { } model ? model.Layers.Take(FlatRays.NamingOf(model).Mantle ?? model.Layers.Count).ToList() : null;
        var isSeaBed = Phases.Same(phase, "PwP");
        var isMoho = given is null && IsMoho(phase);
        var basementPicks = given is null && !isSeaBed && phase[0] is not ('S' or 's') ? BasementPicks(survey) : [];
        var data = new ReflectionData(survey, line, basementPicks, options.BinKm, isSeaBed || given?[0].IsFluid == true)
        {
            CoverKmS = isSeaBed ? null : options.CoverVelocityKmS ?? survey.Settings.CoverVelocityKmS,
            MidCrust = isMoho ? MapMidCrust(survey, line, options, cancellation) : null,
            LowerCrustKmS = isMoho ? LowerCrustVelocity(survey, cancellation) : null,
        };
        var forms = given is null ? CrustForm.For(data) : [CrustForm.Of(given)];
        var solver = new ReflectorSolver(data, cancellation);
        var fits = new List<FormFit> { solver.Fit(Start(data, forms[0], null), learnsScales: true) };
        foreach (var form in forms.Skip(1))
        {
            progress?.Report(new("Fitting reflections", (double)fits.Count / forms.Count));
            fits.Add(solver.Fit(Start(data, form, fits[0].Model), learnsScales: false, fits.Max(fit => fit.LogEvidence) - 12));
        }

        return new FormAverage(data, solver, fits).Describe(line);
    }

    internal static bool IsMoho(string? phase) => Phases.Same(phase, "PmP") || Phases.Same(phase, "Pm");

    internal static void RequireReflection(LinePicks line)
    {
        if (line.Phase.ToUpperInvariant() is "PG" or "PN" or "P*" or "PB" or "PW" or "SG" or "SN")
        {
            throw new InputException($"{line.Phase} is a refracted or direct wave, not a reflection. Use 'moho timeterms' or 'moho fit' for it.");
        }

        if (line.Picks.Count < 3)
        {
            throw new UndeterminedException("too-few-picks",
                $"A velocity and a depth, with errors, need at least three {line.Phase} picks, and there are {line.Picks.Count}.");
        }
    }

    private static ReflectorModel Start(ReflectionData data, CrustForm form, ReflectorModel? earlier)
    {
        var meanKmS = earlier is null
            ? data.RoughKmS
            : FormAverage.MeanVelocityKmS(data, earlier.Crust, earlier.Unknowns[earlier.MeanDelay], earlier.Unknowns[..earlier.FirstDelay].Average(), false);
        var topKmS = earlier?.Crust.TopKmS ?? Math.Clamp(data.BasementKmS ?? 0.95 * meanKmS, 0.85 * meanKmS, meanKmS);
        if (data.CoverKmS >= 0.98 * topKmS && earlier is null)
        {
            throw new InputException($"The cover velocity must be below that of the rock beneath it, about {topKmS:0.0} km/s.");
        }

        double[] shared = earlier?.Unknowns[..earlier.FirstCrust] ?? [.. data.NodesKm.Select(_ => data.RoughDepthKm), .. new double[data.DelaySites.Count + 1]];
        var model = new ReflectorModel(data, form, [.. shared, .. form.Start(topKmS, meanKmS)]);
        return model.IsPossible ? model : new(data, form, [.. shared, .. form.Start(topKmS, 1.03 * topKmS)]);
    }

    // Pg, or else the unlabelled first arrivals on the branch that has a basement's velocity.
    private static IReadOnlyList<Pick> BasementPicks(Survey survey)
    {
        if (survey.Picks.OfPhase("Pg") is { Count: > 0 } labelled)
        {
            return survey.Settings.IgnoredPhases.Contains("Pg", StringComparer.OrdinalIgnoreCase) ? [] : labelled;
        }

        var first = survey.Picks.Where(pick => pick.Phase is null).ToList();
        return first.Count >= 6 && Attempt(() => Branches.Split(first)) is { } split && split.Branches.ToList()
            .FindIndex(branch => branch.Line.VelocityKmS.Value is > 5.3 and < 6.5) is >= 0 and var index
            ? first.FindAll(pick => split.BranchAt(pick.RangeKm) == index)
            : [];
    }

    private static MidCrust? MapMidCrust(Survey survey, LinePicks line, ReflectorOptions options, CancellationToken cancellation)
    {
        if (UsablePhase(survey, "PcP", "Pc", "PiP") is not { } phase || Attempt(() => Fit(survey, phase, options, null, cancellation)) is not { } fit)
        {
            return null;
        }

        var spreadKm = double.Hypot(fit.MeanDepthKm.StandardError ?? 0, 0.03 * fit.MeanDepthKm.Value);
        var mapped = line.Profile is not null && fit.Line.Profile?.Vertices.SequenceEqual(line.Profile.Vertices) == true
            ? fit.Depths.Where(depth => depth.Fold >= 3).ToList()
            : [];
        return new(new(fit.MeanDepthKm.Value, spreadKm), [.. mapped.Select(depth => depth.XKm)], [.. mapped.Select(depth => depth.DepthKm.Value)]);
    }

    private static Expectation? LowerCrustVelocity(Survey survey, CancellationToken cancellation) => UsablePhase(survey, "P*", "Pb") is { } phase
        && Attempt(() => TimeTerms.Solve(survey.Picks.OfPhase(phase),
            TimeTermOptions.From(survey, survey.Settings, phase) with { BalancesUntied = true, IsRobust = true }, cancellation)) is { } terms
        ? new(terms.Velocity.Value, double.Hypot(terms.Velocity.StandardError ?? 0, 0.05))
        : null;

    private static string? UsablePhase(Survey survey, params string[] names) =>
        Array.Find(names, name => !survey.Settings.IgnoredPhases.Contains(name, StringComparer.OrdinalIgnoreCase) && survey.Picks.OfPhase(name).Count >= 6);

    /// <summary>Null if the data cannot give the result: for extras that only help.</summary>
    internal static T? Attempt<T>(Func<T> solve)
        where T : class
    {
        try
        {
            return solve();
        }
        catch (Exception error) when (error is UndeterminedException or InputException)
        {
            return null;
        }
    }
}
