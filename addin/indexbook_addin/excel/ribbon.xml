<?xml version="1.0" encoding="UTF-8"?>
<customUI xmlns="http://schemas.microsoft.com/office/2009/07/customui">
  <ribbon>
    <tabs>
      <tab id="indexbook" label="Indexbook">
        <group id="workbook" label="Workbook">
          <menu id="templates" label="New from template" size="large" imageMso="FileNew"
                supertip="Open examples of the functions, or a workbook for an index, filled with invented data.">
            <!-- templates -->
          </menu>
          <button id="plain" tag="plain" label="Save plain edition" size="large" imageMso="FileSaveAs"
                  onAction="IndexbookButton"
                  supertip="Build a workbook from these inputs with ordinary formulas, which need no add-in."/>
        </group>
        <group id="daily" label="Daily work">
          <menu id="update" label="Update" size="large" imageMso="RefreshAll"
                supertip="Add new days. The workbook is saved, backed up, updated and opened again.">
            <button id="update_folder" tag="update:folder" label="From a folder..." onAction="IndexbookButton"/>
            <button id="update_file" tag="update:file" label="From a file..." onAction="IndexbookButton"/>
            <button id="update_typed" tag="update:typed" label="From what is typed in" onAction="IndexbookButton"/>
          </menu>
          <button id="recalculate" tag="recalculate" label="Recalculate" size="large" imageMso="CalculateNow"
                  onAction="IndexbookButton"
                  supertip="Calculate every formula afresh, then list the errors and the checks that are not OK."/>
          <button id="publish" tag="publish" label="Publish" size="large" imageMso="FileSendAsAttachment"
                  onAction="IndexbookButton"
                  supertip="Write the last day's levels, holdings and coming actions as files for clients."/>
          <button id="reconcile" tag="reconcile" label="Reconcile" size="large" imageMso="ReviewCompareMenu"
                  onAction="IndexbookButton" supertip="Compare this index's levels with a file of published levels."/>
        </group>
        <group id="audit" label="Audit">
          <button id="why" tag="why" label="Why this error?" size="large" imageMso="ErrorChecking"
                  onAction="IndexbookButton" supertip="Give the cause of the error in the selected cell."/>
          <menu id="explain" label="Explain" size="large" imageMso="TracePrecedents"
                supertip="Show how a number comes about, step by step.">
            <button id="explain_cell" tag="explain_cell" label="This cell" onAction="IndexbookButton"/>
            <button id="explain_result" tag="explain_result" label="A day or a name..." onAction="IndexbookButton"/>
          </menu>
          <button id="verify" tag="verify" label="Verify" size="large" imageMso="AcceptInvitation"
                  onAction="IndexbookButton" supertip="Look for overwritten formulas and stale values."/>
        </group>
        <group id="support" label="Help">
          <button id="help" tag="help" label="Function help" size="large" imageMso="FunctionWizard"
                  onAction="IndexbookButton"
                  supertip="Describe the IX_ functions in the selected cell, or list them all."/>
          <button id="self_test" tag="self_test" label="Self-test" size="large" imageMso="MacroPlay"
                  onAction="IndexbookButton" supertip="Try every IX_ function on an example with a known result."/>
        </group>
      </tab>
    </tabs>
  </ribbon>
</customUI>
