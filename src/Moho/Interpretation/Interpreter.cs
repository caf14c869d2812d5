using Moho.Surveys;

namespace Moho.Interpretation;

/// <summary>Moho's main job: from picks to refractor velocities, depths and sections, with no settings needed.</summary>
public static class Interpreter
{
    /// <exception cref="UndeterminedException">The picks define no refractor.</exception>
    public static Findings Run(Survey survey, InterpretOptions? options = null, IProgress<WorkProgress>? progress = null, CancellationToken cancellation = default)
    {
        options ??= new();
        var notes = new Notes();
        notes.Warnings.AddRange(survey.Warnings);

        progress?.Report(new("Solving time terms"));
        survey = PhaseLabeller.Label(survey, notes, cancellation);
        var findings = RefractorStage.Run(survey, options, notes, cancellation);

        progress?.Report(new("Converting to depth"));
        findings = findings with { Reflections = ReflectionStage.Run(findings, notes, cancellation) };
        var lines = LineFinder.Find(survey, notes);
        findings = findings with { Sites = new DepthStage(findings, lines).Run(notes) };

        var sections = lines.Select(line => SectionBuilder.Build(line, findings)).OfType<CrustalSection>().ToArray();
        var sectionNotes = sections.Select(_ => new Notes()).ToArray();
        Threads.For(sections.Length, i => sections[i] = Model(sections[i], findings, options, sectionNotes[i], progress, cancellation), cancellation);
        Array.ForEach(sectionNotes, notes.Add);
        return findings with { Sections = sections, Assumptions = [.. notes.Assumptions.Distinct()], Warnings = [.. notes.Warnings.Distinct()] };
    }

    private static CrustalSection Model(CrustalSection section, Findings findings, InterpretOptions options, Notes notes, IProgress<WorkProgress>? progress, CancellationToken cancellation)
    {
        if (!options.IsQuick)
        {
            section = section with { Refinement = RefinementStage.Run(section, findings, notes, progress, cancellation) };
            section = section with { Tomogram = TomogramStage.Run(section, notes, progress, cancellation) };
        }

        return section with { Gravity = GravityStage.Run(section, options, notes) };
    }
}
